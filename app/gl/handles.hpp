#pragma once

#include <glad/gl.h>

#include <cstddef>
#include <span>
#include <utility>

namespace loftsman {

/// Owns one OpenGL object. The template arguments are the addresses of glad's pointers to glGen* and
/// glDelete*.
template <auto* Generate, auto* Delete>
class GlObject {
public:
    GlObject() { (*Generate)(1, &id_); }
    ~GlObject() { (*Delete)(1, &id_); }
    GlObject(const GlObject&) = delete;
    GlObject& operator=(const GlObject&) = delete;

    operator GLuint() const { return id_; }

private:
    GLuint id_ = 0;
};

using VertexArray = GlObject<&glGenVertexArrays, &glDeleteVertexArrays>;
using Texture = GlObject<&glGenTextures, &glDeleteTextures>;
using Query = GlObject<&glGenQueries, &glDeleteQueries>;
using Renderbuffer = GlObject<&glGenRenderbuffers, &glDeleteRenderbuffers>;
using FramebufferObject = GlObject<&glGenFramebuffers, &glDeleteFramebuffers>;

/// A buffer that counts what is sent to it.
class Buffer {
public:
    void allocate(std::size_t bytes) {
        glBindBuffer(GL_ARRAY_BUFFER, id_);
        glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, GL_DYNAMIC_DRAW);
        size_ = bytes;
    }

    /// The memory is to be filled, on any thread, before unmap().
    [[nodiscard]] void* allocateMapped(std::size_t bytes) {
        allocate(bytes);
        uploaded_ += bytes;
        return glMapBufferRange(GL_ARRAY_BUFFER, 0, static_cast<GLsizeiptr>(bytes),
                                GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT);
    }
    void unmap() const {
        glBindBuffer(GL_ARRAY_BUFFER, id_);
        glUnmapBuffer(GL_ARRAY_BUFFER);
    }

    /// Replaces the items from number `first` on.
    template <class Items>
    void write(std::size_t first, const Items& items) {
        const std::span view(items);
        if (view.empty())
            return;
        glBindBuffer(GL_ARRAY_BUFFER, id_);
        glBufferSubData(GL_ARRAY_BUFFER, static_cast<GLintptr>(first * sizeof view[0]),
                        static_cast<GLsizeiptr>(view.size_bytes()), view.data());
        uploaded_ += view.size_bytes();
    }

    template <class Items>
    void assign(const Items& items) {
        allocate(std::span(items).size_bytes());
        write(0, items);
    }

    /// Feeds an attribute of the bound vertex array.
    void feed(GLuint location, GLint components, std::size_t stride, std::size_t offset = 0,
              GLenum type = GL_FLOAT) const {
        glBindBuffer(GL_ARRAY_BUFFER, id_);
        glEnableVertexAttribArray(location);
        // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer.
        const auto* start = reinterpret_cast<const void*>(offset);
        glVertexAttribPointer(location, components, type, GL_TRUE, static_cast<GLsizei>(stride), start);
    }

    operator GLuint() const { return id_; }
    [[nodiscard]] std::size_t size() const { return size_; }
    /// The bytes sent since the last call.
    std::size_t takeUploaded() { return std::exchange(uploaded_, 0); }

private:
    GlObject<&glGenBuffers, &glDeleteBuffers> id_;
    std::size_t size_ = 0;
    std::size_t uploaded_ = 0;
};

} // namespace loftsman
