using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>
/// The statements that turn slopes into F, G and W as the code runs, so that a newcomer can bring its own parameters. They are
/// Taylor series on a time short enough for |A t| ≤ ¼, and then doublings.
/// </summary>
internal sealed class Discretisation(MotionPattern pattern, RealType real, bool isLinear)
{
    /// <summary>The rows of A, within the loops of states that act on each other. The largest bounds the fastest mode.</summary>
    public IReadOnlyList<string> Speeds =>
    [
        .. from i in States
           where pattern.IsDriven(i, i)
           let sizes = States.Where(j => pattern.IsDriven(j, i)).Select(j => SizeOf(pattern.A(i, j)))
           select $"fastest = larger(fastest, {Entry.Sum(sizes, real)});",
    ];

    /// <summary>
    /// A linear model's series go on to the last digit. Any other's stop where linearising costs more than the rest.
    /// </summary>
    public int IntegralTerms => pattern.Depth + 1 + (!pattern.HasFeedback ? 0 : isLinear && !real.IsFloat ? 10 : 4);

    public int NoiseTerms => 2 * pattern.Depth + 1 + (!pattern.HasFeedback ? 0 : !isLinear ? 4 : real.IsFloat ? 7 : 13);

    public IReadOnlyList<string> IntegralStart =>
        [.. DrivenPairs.Select(pair => $"real s{pair.I}_{pair.J} = {(pair.I == pair.J ? 1 : 0)};")];

    /// <summary>S = I + scale A S</summary>
    public IReadOnlyList<string> IntegralTerm =>
        Iteration("s", DrivenPairs, MotionPattern.Identity, (i, j) => States.Select(k => pattern.A(i, k) * Series(k, j)));

    /// <summary>G = time S, and F = I + A G</summary>
    public IReadOnlyList<string> Transition =>
    [
        .. IntegralPairs.Select(pair => Set(pattern.G(pair.I, pair.J), "time" * Series(pair.I, pair.J))),
        .. from pair in DrivenPairs
           let change = Entry.Bracket(States.Select(k => pattern.A(pair.I, k) * pattern.G(k, pair.J)), real)
           select Set(pattern.F(pair.I, pair.J), MotionPattern.Identity(pair.I, pair.J), change),
    ];

    /// <summary>G = part I, and F = I + part (A − I)</summary>
    public IReadOnlyList<string> DiscreteTransition =>
    [
        .. States.Select(i => Set(pattern.G(i, i), "part")),
        .. from pair in pattern.Pairs
           where pattern.F(pair.I, pair.J).IsVariable
           select Set(
               pattern.F(pair.I, pair.J), MotionPattern.Identity(pair.I, pair.J) * "(1 - part)",
               "part" * pattern.A(pair.I, pair.J)),
    ];

    public IReadOnlyList<string> TransitionDoubling =>
    [
        .. from pair in IntegralPairs
           let later = States.Select(k => pattern.F(pair.I, k) * pattern.G(k, pair.J))
           select Define($"g{pair.I}_{pair.J}", [pattern.G(pair.I, pair.J), .. later]),
        .. DrivenPairs.Select(
            pair => Define($"f{pair.I}_{pair.J}", States.Select(k => pattern.F(pair.I, k) * pattern.F(k, pair.J)))),
        .. IntegralPairs.Select(pair => Set(pattern.G(pair.I, pair.J), $"g{pair.I}_{pair.J}")),
        .. DrivenPairs.Select(pair => Set(pattern.F(pair.I, pair.J), $"f{pair.I}_{pair.J}")),
    ];

    /// <summary>Q = the process noise + B V B'</summary>
    public IReadOnlyList<string> Intensity =>
    [
        .. from pair in pattern.NoisePairs
           where pattern.HasIntensity(pair.I, pair.J)
           let inputs = pattern.Inputs.Select(k => pattern.B(pair.I, k) * $"INPUT_NOISE[{k}]" * pattern.B(pair.J, k))
           select Define($"q{pair.I}_{pair.J}", [$"PROCESS_NOISE[{pair.I * States.Count + pair.J}]", .. inputs]),
    ];

    public IReadOnlyList<string> NoiseStart =>
    [
        .. pattern.NoisePairs.Select(pair => pattern.IsDiscrete
            ? Set(pattern.W(pair.I, pair.J), Q(pair.I, pair.J))
            : $"real w{pair.I}_{pair.J} = {Entry.Sum([Q(pair.I, pair.J)], real)};"),
    ];

    /// <summary>X = Q + scale (A X + X A')</summary>
    public IReadOnlyList<string> NoiseTerm => Iteration(
        "w", pattern.NoisePairs, Q,
        (i, j) => i == j
            ? States.Select(k => new Entry(2, null) * pattern.A(i, k) * NoiseSeries(k, i))
            : States.SelectMany(k => new[] { pattern.A(i, k) * NoiseSeries(k, j), pattern.A(j, k) * NoiseSeries(i, k) }));

    public IReadOnlyList<string> NoiseEnd =>
        [.. pattern.NoisePairs.Select(pair => Set(pattern.W(pair.I, pair.J), "time" * NoiseSeries(pair.I, pair.J)))];

    public IReadOnlyList<string> NoiseDoubling
    {
        get
        {
            IEnumerable<Entry> Left(int i, int j) => States.Select(k => pattern.F(i, k) * pattern.W(k, j));
            bool IsNeeded(int i, int k) =>
                pattern.HasNoise(i, k) && States.Any(j => j >= i && pattern.HasNoise(i, j) && !pattern.F(j, k).IsZero);
            return
            [
                .. pattern.Pairs.Where(pair => IsNeeded(pair.I, pair.J))
                    .Select(pair => Define($"fw{pair.I}_{pair.J}", Left(pair.I, pair.J))),
                .. from pair in pattern.NoisePairs
                   let terms = States.Where(k => IsNeeded(pair.I, k)).Select(k => $"fw{pair.I}_{k}" * pattern.F(pair.J, k))
                   select $"{pattern.W(pair.I, pair.J).Text} += {Entry.Sum(terms, real)};",
            ];
        }
    }

    private IReadOnlyList<int> States => pattern.States;

    private IEnumerable<(int I, int J)> DrivenPairs => pattern.Pairs.Where(pair => pattern.IsDriven(pair.I, pair.J));

    private IEnumerable<(int I, int J)> IntegralPairs => pattern.Pairs.Where(pair => pattern.HasIntegral(pair.I, pair.J));

    private static Entry SizeOf(Entry entry) =>
        entry.IsVariable ? $"absolute({entry.Text})" : new Entry(Math.Abs(entry.Number), null);

    private Entry Series(int i, int j) => pattern.IsDriven(i, j) ? $"s{i}_{j}" : MotionPattern.Identity(i, j);

    private Entry NoiseSeries(int i, int j) => pattern.HasNoise(i, j) ? $"w{Math.Min(i, j)}_{Math.Max(i, j)}" : Entry.Zero;

    private Entry Q(int i, int j) => pattern.HasIntensity(i, j) ? $"q{i}_{j}" : Entry.Zero;

    /// <summary>One step of Horner's rule on a matrix of locals: each becomes its start plus scale times its terms.</summary>
    private List<string> Iteration(
        string stem, IEnumerable<(int I, int J)> pairs, Func<int, int, Entry> start, Func<int, int, IEnumerable<Entry>> terms)
    {
        var changing = pairs.Where(pair => terms(pair.I, pair.J).Any(term => !term.IsZero)).ToList();
        return
        [
            .. changing.Select(pair =>
                Define($"next{pair.I}_{pair.J}", [start(pair.I, pair.J), "scale" * Entry.Bracket(terms(pair.I, pair.J), real)])),
            .. changing.Select(pair => $"{stem}{pair.I}_{pair.J} = next{pair.I}_{pair.J};"),
        ];
    }

    private string Define(string name, IEnumerable<Entry> terms) => $"const real {name} = {Entry.Sum(terms, real)};";

    private string Set(Entry place, params Entry[] terms) => $"{place.Text} = {Entry.Sum(terms, real)};";
}
