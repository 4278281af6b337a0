using System.Globalization;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

/// <summary>
/// The generated formulas and their slopes, seen through the filter: a sample of 0 has the formula's value, negated, as its
/// innovation, and one state's deviation alone gives the innovation a variance of its slope squared.
/// </summary>
public sealed class FormulaTests
{
    private static readonly (string Text, Func<double, double, double> Value)[] Functions =
    [
        ("sin(a)", (a, _) => Math.Sin(a)),
        ("cos(a)", (a, _) => Math.Cos(a)),
        ("atan(a)", (a, _) => Math.Atan(a)),
        ("atan2(a, b)", Math.Atan2),
        ("tan(atan(a / 1e4))", (a, _) => a / 1e4),
        ("sqrt(abs(a))", (a, _) => Math.Sqrt(Math.Abs(a))),
        ("hypot(a, b)", double.Hypot),
        ("log(abs(a))", (a, _) => Math.Log(Math.Abs(a))),
        ("exp(max(min(a, 20), -20))", (a, _) => Math.Exp(Math.Clamp(a, -20, 20))),
    ];

    private static readonly string[] RandomFormulas =
        [.. Enumerable.Range(1, 7).Select(seed => RandomFormula(new Random(seed), 4))];

    private static readonly string Design = $"""
        name = "formulas"
        [agent]
        states = ["a", "b"]
        dynamics = ["b", "-4 * sin(a)"]
        process_std = [1e-9, 1e-9]
        x0_std = [1, 1]
        {string.Join('\n', Functions.Select(function => function.Text).Concat(RandomFormulas)
            .Select((text, k) => $"[[sensor]]\nname = \"f{k}\"\nmeasures = [\"{text}\"]\nstd = 1e-5"))}
        [network]
        agents = 1
        topology = "line"
        [design]
        sample_time = 0.02
        """;

    [Theory]
    [InlineData(Precision.Binary64, 1e-15)]
    [InlineData(Precision.Binary32, 5e-7)]
    public void The_elementary_functions_are_right_to_a_few_roundings(Precision precision, double tolerance)
    {
        var observer = Specs.Compile(Design, precision).Create(1);
        var random = new Random(1);
        double Draw() => (float)((random.Next(2) * 2 - 1) * Math.Pow(10, 7 * random.NextDouble() - 4));
        foreach (var (sensor, function) in Functions.Index())
        {
            for (var trial = 0; trial < 2000; trial++)
            {
                var (a, b) = (Draw(), Draw());
                var expected = function.Value(a, b);
                var found = -Look(observer, sensor, [a, b], [0, 0]).Value;
                var scale = sensor < 2 || function.Text.StartsWith("log", StringComparison.Ordinal) ? 1 : 0;
                Assert.True(Math.Abs(found - expected) <= tolerance * Math.Max(scale, Math.Abs(expected)),
                    $"{function.Text} at {a}, {b}");
            }
        }
    }

    [Fact]
    public void The_slopes_of_random_formulas_agree_with_finite_differences()
    {
        var compiled = Specs.Compile(Design);
        var observer = compiled.Create(1);
        var random = new Random(2);
        const double deviation = 1e-4;
        foreach (var (sensor, trial) in Enumerable.Range(0, 16)
            .SelectMany(sensor => Enumerable.Range(0, 20).Select(trial => (sensor, trial))))
        {
            var formula = new FormulaEvaluator(compiled.Spec.Sensors[sensor].Formulas);
            double[] at = [0.5 + random.NextDouble(), -0.5 - random.NextDouble()];
            double[] way = trial % 2 == 0 ? [1, 0] : [0, 1];
            double ValueAt(double shift) =>
                formula.Evaluate(new FormulaArguments { State = new[] { at[0] + shift * way[0], at[1] + shift * way[1] } })[0];
            var slope = (ValueAt(1e-6) - ValueAt(-1e-6)) / 2e-6;

            var innovation = Look(observer, sensor, at, [deviation * way[0], deviation * way[1]]);

            Assert.Equal(-ValueAt(0), innovation.Value, 1e-12);
            Assert.Equal(slope * slope, (innovation.Variance - 1e-10) / (deviation * deviation), 1e-6 * (1 + slope * slope));
        }
    }

    [Fact]
    public void A_pendulum_is_moved_to_third_order_and_its_covariance_with_the_flow()
    {
        var observer = Specs.Compile(Design).Create(1);
        observer.SetPrior(1, [2, 0], [1e-3, 0]);
        for (var step = 0; step <= 100; step++)
        {
            observer.Advance();
        }

        var (state, covariance) = (new double[2], new double[4]);
        observer.GetState(1, state);
        observer.GetCovariance(1, covariance);
        var (end, shifted) = (Swing(2), Swing(2 + 1e-6));
        Assert.Equal(end, state, (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(1, Math.Sqrt(covariance[3]) / Math.Abs((shifted[1] - end[1]) * 1e3), 0.05);
    }

    /// <summary>The pendulum after 2 s from rest, by Verlet's method in small steps.</summary>
    private static double[] Swing(double angle)
    {
        const double time = 1e-4;
        var speed = 0.0;
        for (var step = 0; step < 20_000; step++)
        {
            angle += speed * time / 2;
            speed -= 4 * Math.Sin(angle) * time;
            angle += speed * time / 2;
        }

        return [angle, speed];
    }

    private static Innovation Look(IKalmanObserver observer, int sensor, double[] state, double[] std)
    {
        observer.Reset(0);
        observer.SetPrior(1, state, std);
        observer.AddSample(sensor, 0, new StepTime(0), [0], []);
        observer.Advance();
        return observer.Innovations[0];
    }

    private static string RandomFormula(Random random, int depth)
    {
        string Part() => RandomFormula(random, depth - 1);
        return (depth == 0 ? random.Next(3) : random.Next(3, 12)) switch
        {
            0 => "a",
            1 => "b",
            2 => string.Create(CultureInfo.InvariantCulture, $"(a * {2 * random.NextDouble() - 1:F2})"),
            3 => $"({Part()} + {Part()})",
            4 => $"({Part()} - {Part()})",
            5 => $"({Part()} * -{Part()})",
            6 => $"({Part()} / (2 + cos({Part()})))",
            7 => $"sin({Part()})",
            8 => $"atan2({Part()}, 1 + {Part()}^2)",
            9 => $"log(1 + hypot({Part()}, b))",
            10 => $"exp(-abs({Part()}))",
            _ => $"max({Part()}, a - b * {Part()})",
        };
    }
}
