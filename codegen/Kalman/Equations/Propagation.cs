using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>One row of F times a vector, whose entries are called v0, v1 and so on.</summary>
internal sealed record MovedRow(int Index, string Sum);

/// <summary>The statements that multiply by one member's F, with only those entries that are neither zero nor one.</summary>
internal sealed class Propagation(MotionPattern pattern, RealType real)
{
    /// <summary>Whether F is upper triangular, with a diagonal that stays away from zero.</summary>
    public bool IsTriangular => pattern.Pairs.All(pair => pair.I <= pair.J || pattern.F(pair.I, pair.J).IsZero)
        && (!pattern.IsDiscrete
            || States.All(i => pattern.StateSlopes[i][i].IsNumber && Math.Abs(pattern.A(i, i).Number) > 0.01));

    /// <summary>F's entries as locals, so that the compiler knows that writing a row leaves them alone.</summary>
    public IReadOnlyList<string> Factors =>
    [
        .. from pair in pattern.Pairs
           where pattern.F(pair.I, pair.J).IsVariable
           select $"const real f{pair.I}_{pair.J} = {pattern.F(pair.I, pair.J).Text};",
    ];

    /// <summary>The entries of a vector that <see cref="MovedRows"/> read.</summary>
    public IReadOnlyList<int> ReadRows => [.. States.Where(k => ChangedRows.Any(i => !pattern.F(i, k).IsZero))];

    /// <summary>In terms of <see cref="Factors"/>.</summary>
    public IReadOnlyList<MovedRow> MovedRows =>
        [.. ChangedRows.Select(i => new MovedRow(i, Entry.Sum(States.Select(k => Local(i, k) * $"v{k}"), real)))];

    /// <summary>v = F v</summary>
    public IReadOnlyList<string> Transform =>
    [
        .. ReadRows.Select(k => $"const real v{k} = v[{k}];"),
        .. ChangedRows.Select(i => $"v[{i}] = {Entry.Sum(States.Select(k => pattern.F(i, k) * $"v{k}"), real)};"),
    ];

    /// <summary>slopes = slopes F</summary>
    public IReadOnlyList<string> PullBack
    {
        get
        {
            var changed = States.Where(j => States.Any(i => pattern.F(i, j).IsVariable)).ToList();
            return
            [
                .. States.Where(i => changed.Any(j => !pattern.F(i, j).IsZero)).Select(i => $"const real h{i} = slopes[{i}];"),
                .. changed.Select(j => $"slopes[{j}] = {Entry.Sum(States.Select(i => $"h{i}" * pattern.F(i, j)), real)};"),
            ];
        }
    }

    /// <summary>F times the member's own block of P, as far as <see cref="WriteBlock"/> needs it.</summary>
    public IReadOnlyList<string> ReadBlock =>
    [
        .. from pair in pattern.Pairs
           where States.Any(j => j >= pair.I && !pattern.F(j, pair.J).IsZero)
           let terms = States.Select(k => pattern.F(pair.I, k) * BlockEntry(k, pair.J))
           select $"const real fp{pair.I}_{pair.J} = {Entry.Sum(terms, real)};",
    ];

    /// <summary>block = F block F' + noise</summary>
    public IReadOnlyList<string> WriteBlock =>
    [
        .. from pair in pattern.Pairs
           where pair.I <= pair.J
           let moved = States.Select(k => $"fp{pair.I}_{k}" * pattern.F(pair.J, k))
           let added = pattern.HasNoise(pair.I, pair.J) ? $"noise->at[{pair.I}][{pair.J}]" : Entry.Zero
           select $"{BlockEntry(pair.I, pair.J)} = {Entry.Sum([.. moved, added], real)};",
    ];

    /// <summary>The member's own columns of U, times a triangular F.</summary>
    public IReadOnlyList<string> OwnColumns => [.. States.SelectMany(OwnColumn)];

    private IReadOnlyList<int> States => pattern.States;

    private IEnumerable<int> ChangedRows => States.Where(i => States.Any(k => pattern.F(i, k).IsVariable));

    private static string BlockEntry(int i, int j) => Math.Min(i, j) switch
    {
        0 => $"block[{Math.Max(i, j)}]",
        1 => $"block[ROW + {Math.Max(i, j)}]",
        var row => $"block[{row} * ROW + {Math.Max(i, j)}]",
    };

    private Entry Local(int i, int j) => pattern.F(i, j).IsVariable ? $"f{i}_{j}" : pattern.F(i, j);

    private List<string> OwnColumn(int j)
    {
        Entry Factor(int i) => i < j ? $"column{j}[first + {i}]" : MotionPattern.Identity(i, j);
        var lines = States.Where(i => i < j && States.Any(k => k <= j && pattern.F(i, k).IsVariable))
            .Select(i => $"{Factor(i).Text} = {Entry.Sum(States.Select(k => pattern.F(i, k) * Factor(k)), real)};").ToList();
        if (pattern.F(j, j).IsVariable)
        {
            lines.Add($"rescale_column(column{j}, first + {j}, {pattern.F(j, j).Text});");
        }

        return lines.Count == 0 ? [] : [$"real *const column{j} = &estimate->ud[column_start(first + {j})];", .. lines];
    }
}
