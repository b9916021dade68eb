#include "app/cli/cli.hpp"
#include "app/system/system.hpp"

#include <iostream>

int main(int count, char** words) {
    loftsman::tidyUpOnSignals();
    return loftsman::runCli({words + 1, words + count}, {std::cin, std::cout, std::cerr});
}
