#include "app/cli/cli.hpp"

#include <iostream>

int main(int count, char** words) {
    return loftsman::runCli({words + 1, words + count}, {std::cin, std::cout, std::cerr});
}
