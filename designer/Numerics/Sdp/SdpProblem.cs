namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>
/// Minimise cᵀx subject to F₀ + Σ xᵢFᵢ ⪰ 0 in every block. The problem is block-arrow: a block holds the shared variables and
/// those of its own group only. In x the shared variables come first, then each group's.
/// </summary>
internal sealed record SdpProblem(double[] SharedCost, IReadOnlyList<SdpGroup> Groups)
{
    /// <summary>The vector c.</summary>
    public double[] Cost()
    {
        var cost = new List<double>(SharedCost);
        foreach (var group in Groups)
        {
            foreach (var entry in group.Cost)
            {
                cost.Add(group.Weight * entry);
            }
        }

        return [.. cost];
    }
}

/// <summary>Some variables with their blocks. Groups that differ only in their parameters share the arrays.</summary>
/// <param name="Cost">Of the group's own variables, before weighting.</param>
/// <param name="Blocks">Each must be positive semidefinite.</param>
/// <param name="Parameters">The factors that the entries name.</param>
/// <param name="Weight">How many equal groups this one stands for.</param>
internal sealed record SdpGroup(double[] Cost, SdpBlock[] Blocks, double[] Parameters, double Weight);

/// <summary>A symmetric matrix that is affine in the variables.</summary>
/// <param name="Size">Its number of rows.</param>
/// <param name="Constant">F₀.</param>
/// <param name="Terms">The group's own variables first, then the shared ones, each in ascending order.</param>
internal sealed record SdpBlock(int Size, SdpEntry[] Constant, SdpTerm[] Terms);

/// <summary>One Fᵢ. The shared variables are numbered 0, 1, … and a group's own ~0, ~1, ….</summary>
internal readonly record struct SdpTerm(int Variable, SdpEntry[] Entries)
{
    /// <summary>The variable's place in x, for a group whose own variables start at <paramref name="offset"/>.</summary>
    public int IndexIn(int offset) => Variable < 0 ? offset + ~Variable : Variable;
}

/// <summary>Adds Value × Parameters[Parameter] at (Row, Column) and again at (Column, Row), so twice on the diagonal.</summary>
internal readonly record struct SdpEntry(int Row, int Column, int Parameter, double Value);
