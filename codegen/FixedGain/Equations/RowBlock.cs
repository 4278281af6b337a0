namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>
/// One row of a product, or adjacent dense rows that vector instructions can compute side by side. Such rows have the same
/// operands in the same order and no zeros, so each lane rounds exactly as the row would on its own.
/// </summary>
internal sealed record RowBlock(IReadOnlyList<Equation> Rows)
{
    /// <summary>A block is a whole number of 128-bit vectors in either precision.</summary>
    private const int Granule = 4;

    /// <summary>Shorter rows gain nothing, and read better as plain equations.</summary>
    private const int FewestOperands = 6;

    public Equation First => Rows[0];

    public bool IsDense => Rows.Count > 1;

    /// <summary>For each operand, its coefficient in each row.</summary>
    public IReadOnlyList<BlockColumn> Columns =>
        [.. First.Sum.Operands.Select(
            (operand, column) => new BlockColumn(operand, [.. Rows.Select(row => row.Sum.Coefficient(column))]))];

    public static IReadOnlyList<RowBlock> Of(IEnumerable<Equation> equations)
    {
        var blocks = new List<RowBlock>();
        for (var rest = equations.ToArray(); rest.Length > 0; rest = rest[blocks[^1].Rows.Count..])
        {
            var first = rest[0];
            var alike = rest.TakeWhile((row, place) => row.Signal.Index == first.Signal.Index + place
                && row.IsIncrement == first.IsIncrement && row.Sum.Operands.SequenceEqual(first.Sum.Operands)).Count();
            var pays = alike >= Granule && first.Sum.Operands.Count() >= FewestOperands;
            blocks.Add(new RowBlock(rest[..(pays ? alike - (alike % Granule) : 1)]));
        }

        return blocks;
    }
}

/// <summary>An operand, and the literals that it is multiplied by.</summary>
internal sealed record BlockColumn(string Operand, IReadOnlyList<string> Coefficients);
