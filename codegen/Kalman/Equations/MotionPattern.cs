using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>Which entries of one agent's A, B, F, G, Q and W are zero or one, whatever its state and parameters.</summary>
internal sealed class MotionPattern
{
    private readonly bool[,] driven;
    private readonly bool[,] noisy;
    private readonly bool[,] spread;

    public MotionPattern(KalmanSpec spec)
    {
        var n = spec.States.Count;
        IsDiscrete = spec.Dynamics.IsDiscrete;
        States = [.. Enumerable.Range(0, n)];
        Inputs = [.. Enumerable.Range(0, spec.Inputs.Count)];
        StateSlopes = spec.Dynamics.Formulas.Jacobian(VariableKind.State, n);
        InputSlopes = spec.Dynamics.Formulas.Jacobian(VariableKind.Input, spec.Inputs.Count);

        // Warshall's closure
        driven = Fill((i, j) => !StateSlopes[i][j].IsZero);
        foreach (var k in States)
        {
            driven = Fill((i, j) => driven[i, j] || (driven[i, k] && driven[k, j]));
        }

        // The diagonal counts even where the spec has no noise, so that fitting can give it some.
        noisy = Fill((i, j) =>
            i == j || spec.Dynamics.ProcessNoise[i, j] != 0
            || Inputs.Any(input => !InputSlopes[i][input].IsZero && !InputSlopes[j][input].IsZero));
        var halfway = Fill((i, j) => States.Any(k => HasIntegral(i, k) && noisy[k, j]));
        spread = Fill((i, j) => States.Any(k => halfway[i, k] && HasIntegral(j, k)));
    }

    public bool IsDiscrete { get; }

    public IReadOnlyList<int> States { get; }

    public IReadOnlyList<int> Inputs { get; }

    public Formula[][] StateSlopes { get; }

    public Formula[][] InputSlopes { get; }

    /// <summary>Every pair of states, by rows.</summary>
    public IEnumerable<(int I, int J)> Pairs => States.SelectMany(i => States.Select(j => (i, j)));

    /// <summary>The entries of W's upper triangle that can differ from zero.</summary>
    public IEnumerable<(int I, int J)> NoisePairs => Pairs.Where(pair => pair.I <= pair.J && HasNoise(pair.I, pair.J));

    /// <summary>Whether some state acts on itself. If none does, the series for F ends by itself.</summary>
    public bool HasFeedback => States.Any(i => driven[i, i]);

    /// <summary>The longest chain of states of which each drives the next and is not driven back.</summary>
    public int Depth
    {
        get
        {
            var depths = new int[States.Count];
            foreach (var i in States.OrderBy(i => States.Count(j => IsUpstream(i, j))))
            {
                depths[i] = States.Where(j => IsUpstream(i, j)).Select(j => depths[j] + 1).DefaultIfEmpty().Max();
            }

            return depths.Max();
        }
    }

    /// <summary>Whether state j acts on state i, at once or through others.</summary>
    public bool IsDriven(int i, int j) => driven[i, j];

    public bool HasIntegral(int i, int j) => i == j || (!IsDiscrete && driven[i, j]);

    public bool HasIntensity(int i, int j) => noisy[i, j];

    public bool HasNoise(int i, int j) => spread[i, j];

    public Entry A(int i, int j) => EntryOf(StateSlopes[i][j], $"motion->slopes.a[{i}][{j}]");

    public Entry B(int i, int input) => EntryOf(InputSlopes[i][input], $"motion->slopes.b[{i}][{input}]");

    public Entry F(int i, int j)
    {
        var isOfIdentity = IsDiscrete ? StateSlopes[i][j].Is(i == j ? 1 : 0) : !driven[i, j];
        return !isOfIdentity ? $"motion->f[{i}][{j}]" : Identity(i, j);
    }

    public Entry G(int i, int j) => HasIntegral(i, j) ? $"motion->g[{i}][{j}]" : Entry.Zero;

    public Entry W(int i, int j) => HasNoise(i, j) ? $"motion->noise.at[{Math.Min(i, j)}][{Math.Max(i, j)}]" : Entry.Zero;

    public static Entry Identity(int i, int j) => i == j ? Entry.One : Entry.Zero;

    private static Entry EntryOf(Formula slope, string place) => slope.IsNumber ? new Entry(slope.Value, null) : place;

    private bool IsUpstream(int i, int j) => driven[i, j] && !driven[j, i];

    private bool[,] Fill(Func<int, int, bool> entry)
    {
        var filled = new bool[States.Count, States.Count];
        foreach (var (i, j) in Pairs)
        {
            filled[i, j] = entry(i, j);
        }

        return filled;
    }
}
