using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>What a random design is to have.</summary>
internal sealed record DesignShape(int States, int Outputs, int Inputs, int Delay)
{
    public bool Relative { get; init; }

    public bool Gate { get; init; }

    public bool Controller { get; init; }

    public bool X0 { get; init; }

    /// <summary>Whether the matrices have zeros and ones to fold away.</summary>
    public bool Sparse { get; init; }
}

/// <summary>Seeded designs with small arbitrary gains, which exercise the generator without the designer.</summary>
internal static class RandomDesigns
{
    /// <summary>Seeds 0 to 11 cover 1 to 12 states, delays 0 to 3, and each option both ways.</summary>
    public static FixedGainDesign Of(int seed)
    {
        var random = new Random(seed);
        var states = 1 + (seed * 5 % 12);
        var inputs = seed % 3 == 2 ? 0 : 1 + random.Next(2);
        return Of(seed, new DesignShape(states, 1 + random.Next(Math.Min(states + 1, 4)), inputs, seed % 4)
        {
            Relative = seed % 5 != 1,
            Gate = seed % 7 is not (2 or 4),
            Controller = inputs > 0 && seed % 5 < 3,
            X0 = seed % 6 == 5,
            Sparse = (seed + (seed / 4)) % 2 == 1,
        });
    }

    public static FixedGainDesign Of(int seed, DesignShape shape)
    {
        var random = new Random(seed);
        var (n, m, p, _) = shape;
        var identity = Matrix.Build.DenseIdentity(n);
        var a = Entries(n, n, 0.5 / n);
        var c = shape.Sparse ? Matrix.Build.Dense(m, n, (output, state) => state == output % n ? 1 : 0) : Entries(m, n, 1);
        var decay =
            Matrix.Build.DenseDiagonal(n, n, state => shape is { Sparse: true, Controller: false } && state < m ? 1 : 0.85);
        var f = decay + (0.1 * (shape.Sparse ? a.StrictlyUpperTriangle() : a));
        var l = 0.3 * c.PseudoInverse().Map(entry => Math.Abs(entry) < 1e-12 ? 0 : entry);
        var g = Entries(n, Math.Max(p, 1), p > 0 ? 0.1 : 0);
        var relative = Matrix.Build.DenseDiagonal(m, m, output => shape.Relative && output != 1 ? 0.2 : 0);
        var agent = new AgentModel
        {
            A = shape.Sparse ? a.StrictlyUpperTriangle() : a,
            B = p > 0 ? g : null,
            Bd = identity,
            C = c,
            States = Names("x", n),
            Outputs = Names("y", m),
            Inputs = Names("u", p),
            X0 = shape.X0 ? Entries(1, n, 1).ToRowMajorArray() : null,
        };
        var regulator = new SampledRegulator(Entries(Math.Max(p, 1), n, 0.3), Entries(Math.Max(p, 1), n, 0.1));
        var sampled = new SampledDesign
        {
            F = f,
            G = g,
            L = l,
            K = l * Entries(m, m, 0.1 / m),
            M = l * relative,
            Cost = 1,
            CostUncoupled = 1,
            CostCentralized = 1,
            ResidualStd =
                new ResidualStd(Filled(m, 1), Filled(m, 1.25), [.. relative.Diagonal().Select(gain => gain > 0 ? 0.5 : 0)]),
        };
        var spec = new Spec
        {
            Name = $"random-{seed}",
            Agent = agent,
            Weights = new Weights(Matrix.Build.DenseIdentity(m), Matrix.Build.DenseIdentity(m), identity),
            Graph = Graph.Named(Topology.Line, 4),
            DelaySteps = shape.Delay,
            RelativeSensing = shape.Relative,
            SampleTime = 0.1,
            GateSigma = shape.Gate ? 4 : null,
            Controller = !shape.Controller ? null : new ControllerSpec
            {
                Q1 = identity,
                Q2 = identity,
                R = Matrix.Build.DenseIdentity(p),
                InputMin = Filled(p, -1.5),
                InputMax = seed % 2 == 0 ? Filled(p, 1) : null,
                Fallback = Filled(p, -0.25),
                MaxBlindTime = 0.7,
                Spacing = Entries(1, n, 1).ToRowMajorArray(),
            },
        };
        var continuous = new ContinuousDesign { L = l, K = l, Phi = relative, Cost = 1, CostUncoupled = 1, CostCentralized = 1 };
        var certificate = new Certificate
        {
            Stable = true,
            LambdaMax = 4,
            SpectralRadius = 0.9,
            SettlingTime = 2.45,
            DelayMarginSteps = shape.Delay,
            Switching = new SwitchingClaim(SwitchingVerdict.Undecided),
            Loss = [],
            Sensors = new SensorClaims
            {
                Outputs = [.. Enumerable.Range(seed, m).Select(choice => new SensorClaim
                {
                    LongestPeriodSteps = choice % 2 == 0 ? 3 : 6,
                    InnovationFactor = 3,
                    LongestOutageSteps = choice % 4 == 1 ? null : 30,
                    CarriedBy = shape.Relative ? (Carrier)((choice + 2) % 3) : Carrier.Nothing,
                    LongestRelativePeriodSteps = choice % 3 == 0 ? 3 : null,
                })],
                LongestJointOutageSteps = m > 2 ? 22 : null,
                CouplingChecked = true,
            },
            ErrorStd = new AgentDeviations(Matrix.Build.Dense(1, l.RowCount, 1), IsEstimate: true, [1], [0]),
            GapErrorStd = new double[l.ColumnCount],
        };
        return new FixedGainDesign(spec, continuous, sampled, certificate)
        {
            Controller = !shape.Controller ? null : new ControllerDesign
            {
                KAbsolute = regulator.KAbsolute,
                KRelative = regulator.KRelative,
                Cost = 1,
                CostUncoupled = 1,
                CostCentralized = 1,
                Sampled = regulator,
                Certificate = new LoopCertificate
                {
                    Stable = true,
                    SpectralRadius = 0.9,
                    DelayMarginSteps = shape.Delay,
                    Margins = new InputMargins(0.5, 60),
                    StateFeedbackMargins = new InputMargins(0.5, 60),
                    LqgCostCentralized = 1,
                },
            },
        };

        Matrix Entries(int rows, int columns, double size) => Matrix.Build.Dense(rows, columns, (_, _) =>
            shape.Sparse && random.Next(3) == 0 ? 0 : size * ((2 * random.NextDouble()) - 1));
    }

    private static string[] Names(string stem, int count) => [.. Enumerable.Range(1, count).Select(number => $"{stem}{number}")];

    private static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];
}
