using EmbeddedObserver.Designer.Formulas;

namespace EmbeddedObserver.Designer.Tests.Formulas;

public class FormulaTests
{
    private static readonly FormulaParser Parser = new(new Dictionary<string, Formula>
    {
        ["x"] = Formula.Of(VariableKind.State, 0),
        ["speed"] = Formula.Of(VariableKind.State, 1),
        ["other.x"] = Formula.Of(VariableKind.OtherState, 0),
        ["τ"] = Formula.Of(VariableKind.Parameter, 0),
    });

    /// <summary>At x = 3, speed = −2, other.x = 7 and τ = 0.5. The values are Python's.</summary>
    [Theory]
    [InlineData("1 + 2 * x - 8 / 4 / 2", 6)]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("speed ** 3 + x^-1", -7.666666666666667)]
    [InlineData("x^1.5 + x^τ", 6.92820323027551)]
    [InlineData("x - -speed - (x - speed)", -4)]
    [InlineData(" .5e1 − 2.E-1×x ", 4.4)]
    [InlineData("hypot(other.x - x, x, 12)", 13)]
    [InlineData("np.arctan2(speed, -x) + pi", 0.5880026035475674)]
    [InlineData("asin(τ) + acos(-τ)", 2.6179938779914944)]
    [InlineData("tanh(speed) + sign(speed) + sign(0 * x) + log10(100 * τ)", -0.26505757573979816)]
    [InlineData("min(x, speed, 1) * max(x, 1) + abs(speed)", -4)]
    public void A_formula_has_the_value_that_Python_gives_it(string text, double expected) =>
        Assert.Equal(expected, ValueOf(Parser.Parse(text), [3, -2]), 1e-12);

    [Theory]
    [InlineData("x + sped", 4, "unknown name sped; did you mean speed?")]
    [InlineData("1 + other.X", 4, "did you mean other.x?")]
    [InlineData("2 * sqr(x)", 4, "unknown function sqr; did you mean sqrt?")]
    [InlineData("atan2(x)", 0, "atan2 takes 2 arguments, not 1")]
    [InlineData("2 x", 2, "write a product with *")]
    [InlineData("x(1 + x)", 0, "write a product with *")]
    [InlineData("x * (1 + x", 4, "never closed")]
    [InlineData("x + ", 4, "ends where")]
    [InlineData("x + * 2", 4, "missing before this *")]
    [InlineData("0,5 * x", 1, "write decimals with a point")]
    [InlineData("x / (1 - 1)", 2, "divides by zero")]
    [InlineData("x + sqrt(-1)", 4, "no finite value")]
    [InlineData("1.2.3", 0, "not a finite number")]
    [InlineData("\tx = speed", 3, "right-hand side")]
    [InlineData("((x^32)^32)^32", 1, "limit of 500 operations")]
    public void A_mistake_is_named_with_its_place(string text, int offset, string cause)
    {
        var mistake = Assert.Throws<FormulaException>(() => Parser.Parse(text));
        Assert.Contains(cause, mistake.Message, StringComparison.Ordinal);
        Assert.Equal(offset, mistake.Offset);
    }

    [Fact]
    public void Text_that_is_too_long_or_too_deep_is_refused_and_a_long_run_of_signs_is_read()
    {
        Assert.Throws<FormulaException>(() => Parser.Parse(new string(' ', 1000) + "x"));
        Assert.Throws<FormulaException>(() => Parser.Parse(new string('(', 33) + "x" + new string(')', 33)));
        Assert.Equal(-3, ValueOf(Parser.Parse(new string('-', 999) + "x"), [3, 0]));
    }

    [Theory]
    [InlineData("(other.x - x) / τ + sin(τ) * speed + 4", true)]
    [InlineData("x * speed", false)]
    [InlineData("τ / x", false)]
    [InlineData("sign(x)", false)]
    public void A_formula_is_affine_when_only_its_parameters_enter_nonlinearly(string text, bool isAffine) =>
        Assert.Equal(isAffine, Parser.Parse(text).IsAffine());

    [Fact]
    public void A_range_and_its_derivatives_share_their_parts()
    {
        var range = Parser.Parse("hypot(other.x - x, speed)");
        Formula[] all = [range, .. new[] { range }.Jacobian(VariableKind.State, 2)[0]];

        Assert.Equal([Parser.Parse("other.x - x"), range], Subexpressions.Common(all));
        Assert.Equal(5, Subexpressions.OperationCount(all));
    }

    [Fact]
    public void Derivatives_agree_with_finite_differences_on_random_formulas()
    {
        var random = new Random(1);
        var compared = 0;
        for (var trial = 0; trial < 600; trial++)
        {
            var text = RandomText(random, depth: 4);
            if (TryParse(text) is not { } formula)
            {
                continue;
            }

            double[] at = [random.NextDouble() * 2 - 0.5, random.NextDouble() * 2 - 0.5];
            double Difference(double step) =>
                (ValueOf(formula, [at[0] + step, at[1]]) - ValueOf(formula, [at[0] - step, at[1]])) / (2 * step);

            // Where two step sizes disagree, the point is at a kink, a pole or outside the domain.
            var (coarse, fine) = (Difference(1e-5), Difference(1e-6));
            if (Math.Abs(coarse - fine) < 1e-6 * (1 + Math.Abs(fine)) && Math.Abs(ValueOf(formula, at)) < 1e3)
            {
                var slope = ValueOf(formula.Derivative(new Variable(VariableKind.State, 0)), at);
                Assert.True(Math.Abs(slope - fine) < 1e-5 * (1 + Math.Abs(fine)), $"{text}: {slope} against {fine}");
                compared += fine == 0 ? 0 : 1;
            }
        }

        Assert.InRange(compared, 200, 600);
    }

    /// <summary>EOBS_FUZZ sets the number of texts, for a long run.</summary>
    [Fact]
    public void Damaged_text_is_read_or_refused_with_a_place_inside_it()
    {
        const string Letters = "+-*/^(),. eE019xτ_=[²\t\n\0\uD800−";
        var random = new Random(2);
        var trials = int.TryParse(Environment.GetEnvironmentVariable("EOBS_FUZZ"), out var asked) ? asked : 2000;
        for (var trial = 0; trial < trials; trial++)
        {
            var text = RandomText(random, depth: 3);
            for (var edit = random.Next(1, 4); edit > 0 && text.Length > 0; edit--)
            {
                var place = random.Next(text.Length);
                text = text.Remove(place, random.Next(2))
                    .Insert(place, random.Next(3) == 0 ? "" : $"{Letters[random.Next(Letters.Length)]}");
            }

            try
            {
                var slope = Parser.Parse(text).Derivative(new Variable(VariableKind.State, 0));
                Assert.InRange(Subexpressions.OperationCount([slope]), 0, 10 * FormulaParser.MostOperations);
            }
            catch (FormulaException mistake)
            {
                Assert.InRange(mistake.Offset, 0, text.Length);
            }
        }
    }

    private static Formula? TryParse(string text)
    {
        try
        {
            return Parser.Parse(text);
        }
        catch (FormulaException)
        {
            return null;
        }
    }

    private static string RandomText(Random random, int depth)
    {
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Inner() => RandomText(random, depth - 1);
        return (depth == 0 ? 0 : random.Next(1, 8)) switch
        {
            0 => Pick("x", "x", "x", "speed", "τ", "2", "-0.7", "1"),
            1 or 2 or 3 => $"({Inner()} {Pick("+", "-", "*", "/")} {Inner()})",
            4 => $"-({Inner()})^{Pick("2", "3", "-1", "0.5", "τ")}",
            5 => $"{Pick("atan2", "hypot", "min", "max")}({Inner()}, {Inner()})",
            _ => $"{Pick("sqrt", "sin", "cos", "tan", "atan", "exp", "log", "abs", "tanh", "asin", "acos")}({Inner()})",
        };
    }

    private static double ValueOf(Formula formula, double[] state) =>
        new FormulaEvaluator([formula]).Evaluate(new FormulaArguments { State = state, OtherState = [7], Parameters = [0.5] })[0];
}
