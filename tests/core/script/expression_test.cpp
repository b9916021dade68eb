#include "core/script/expression.hpp"
#include "tests/support/script.hpp"

TEST_CASE("expressions follow the rules of arithmetic, with angles in degrees") {
    const std::vector<NamedValue> values{{"width", "40", 40}, {"wall_2", "1.5", 1.5}};
    for (const auto& [text, value] : {std::pair("1+2*3", 7.0),
                                      {"(1+2)*3", 9},
                                      {"8/4/2", 1},
                                      {"8-4-2", 2},
                                      {"2^3^2", 512},
                                      {"-2^2", -4},
                                      {"2^-1", 0.5},
                                      {"2*-3", -6},
                                      {"1e-3+1", 1.001},
                                      {"width/2", 20},
                                      {"2*wall_2+0.2", 3.2},
                                      {"sqrt(16)", 4},
                                      {"abs(1-width)", 39},
                                      {"min(3,max(1,2))", 2},
                                      {"sin(30)", 0.5},
                                      {"cos(60)", 0.5},
                                      {"tan(45)", 1},
                                      {"pi/4", 0.7853981633974483}})
        CHECK_MESSAGE(std::abs(evaluate(text, values) - value) < 1e-14, text);
    for (const std::string text :
         {"", "1+", "(1", "1)", "2width", "min()", "sqrt", "sqrt(1,2)", "1//2", "foo(1)", "1,2"})
        CHECK_MESSAGE(errorOf([&] { evaluate(text, values); }) != "no error", text);
    CHECK_ERROR(evaluate("depth/2", values), "'depth'");
    for (const std::string text : {"1/0", "sqrt(-1)", "10^400", "1/(1/0)", "tan(90)"})
        CHECK_MESSAGE(errorOf([&] { evaluate(text, values); }).find("finite") != std::string::npos, text);
}

TEST_CASE("nesting is limited, in an expression and among values") {
    const auto nested = [](std::size_t depth) {
        return std::string(depth, '(') + "1" + std::string(depth, ')');
    };
    CHECK(evaluate(nested(20), std::span<const NamedValue>()) == 1);
    for (const std::string& text : {nested(100'000), std::string(100'000, '-') + "1"})
        CHECK_ERROR(evaluate(text, std::span<const NamedValue>()), "nested");
    std::vector<NamedValue> chain;
    chain.reserve(5000);
    for (int k = 0; k < 5000; ++k)
        chain.push_back({fmt::format("v{}", k), k == 4999 ? "1" : fmt::format("v{}+1", k + 1)});
    CHECK_ERROR(settleValues(chain), "deep");
}

TEST_CASE("a value that cannot be is an error that changes nothing") {
    Editor editor = after("history on\nlet a 2\nlet b a*2\nadd sphere --radius b");
    const Document before = editor.document();
    const std::size_t steps = editor.done();
    CHECK_ERROR(run(editor, "let a b"), "cycle");
    CHECK_ERROR(run(editor, "let a a+1"), "cycle");
    CHECK_ERROR(run(editor, "let c nothing"), "'nothing'");
    CHECK_ERROR(run(editor, "let a 1/0"), "finite");
    CHECK_ERROR(run(editor, "let a -1"), "radius");
    CHECK_ERROR(run(editor, "let a none"), "'a'");
    CHECK_ERROR(run(editor, "let b none"), "'b'");
    for (const char* name : {"pi", "sqrt", "2a", "a-b"})
        CHECK_ERROR(run(editor, fmt::format("let {} 1", name)), name);
    CHECK_ERROR(run(editor, "move c 0 0"), "'c'");
    CHECK(editor.document().values == before.values);
    CHECK(editor.document().recipes == before.recipes);
    CHECK(editor.model() == before.model);
    CHECK(editor.done() == steps);
    CHECK(run(editor, "values") == "a = 2\nb = a*2 = 4\n");
}

TEST_CASE("an expression stands wherever a number does") {
    CHECK(after("let n 2\nlet r 0.5\nadd cage box n n+1 n --size r,2*r,max(r,1) --at r 0 -r\ncage-select "
                "face n\ncage-extrude r/2\n"
                "curve A polyline 0,0 min(r,1),n 1,1,n^2\nextrude A 0,0,r\nselect patch n*3\nrotate z 45/n "
                "--about r,r")
              .model() ==
          after("add cage box 2 3 2 --size 0.5 1 1 --at 0.5 0 -0.5\ncage-select face 2\ncage-extrude 0.25\n"
                "curve A polyline 0,0 0.5,2 1,1,4\nextrude A 0 0 0.5\nselect patch 6\nrotate z 22.5 --about "
                "0.5,0.5,0")
              .model());
}
