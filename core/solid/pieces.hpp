#pragma once

#include "core/solid/overlay.hpp"

namespace loftsman {

/// A connected part of a patch, between links of an overlay.
struct Piece {
    PatchId patch = none;
    /// The outer one first. Each has the piece on its left in (u, v).
    std::vector<std::vector<Lane>> loops;
    bool whole = true; ///< no link cuts its patch
};

/// In the order of their patches. Links that end nowhere are left out.
std::vector<Piece> piecesOf(const Overlay& overlay);

/// The (u, v) of a strand on a patch, between two of its parameters.
std::function<Vec2(double)> placeOn(const Overlay& overlay, PatchId patch, std::uint32_t strand, double from,
                                    double to);

/// The same for any path on a patch. An end within `reach` of a pole is at it.
std::function<Vec2(double)> placeOn(const Probe& probe, const std::shared_ptr<const Path>& path, double from,
                                    double to, double reach);

/// A few points well inside a piece.
std::vector<Landing> samplesOf(const Overlay& overlay, const Piece& piece);

/// Numbers the groups of pieces that hang together by links for which `joins(link.same)` holds. The number of
/// a group is that of its first piece.
std::vector<std::uint32_t> groupsOf(const Overlay& overlay, std::span<const Piece> pieces,
                                    const std::function<bool(std::uint32_t)>& joins);

/// As placeOn(), but quicker, for a path that is one cubic along a line of constant u or v; otherwise null.
std::function<Vec2(double)> placeAlongLine(const Probe& probe, const Path& path, double from, double to);

} // namespace loftsman
