#include "core/file/picture_file.hpp"

#include "core/base/text.hpp"

#include <fstream>

namespace loftsman {

bool checkPictureFile(const std::filesystem::path& path) {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
        return false;
    std::string start(4, ' ');
    if (std::filesystem::is_regular_file(path, ignored))
        std::ifstream(path, std::ios::binary).read(start.data(), 4);
    if (start != "\x89PNG" && !start.starts_with("\xFF\xD8\xFF"))
        throw Error(asUtf8(path.string()) + " is no PNG or JPEG picture");
    return true;
}

std::vector<std::string> findPictures(std::vector<Picture>& pictures, const std::filesystem::path& folder) {
    std::vector<std::string> warnings;
    std::error_code ignored;
    for (Picture& picture : pictures) {
        const std::filesystem::path beside = folder / std::filesystem::path(picture.file).filename();
        if (std::filesystem::is_regular_file(picture.file, ignored))
            continue;
        if (std::filesystem::is_regular_file(beside, ignored))
            picture.file = std::filesystem::absolute(beside, ignored).string();
        else
            warnings.push_back("the picture " + asUtf8(picture.file) + " is missing; its place is kept");
    }
    return warnings;
}

} // namespace loftsman
