namespace EmbeddedObserver.Designer.Numerics.Sdp;

/// <summary>What the solver can do in a minute or two and a gigabyte. It counts operations, so every machine agrees.</summary>
internal static class SdpWork
{
    private const double MaxOperationsPerIteration = 1e10;
    private const double MaxDoubles = 1e8;

    /// <summary>How many groups like its last one a problem may have.</summary>
    public static int MostCopies(SdpProblem problem)
    {
        var group = problem.Groups[^1];
        double shared = problem.SharedCost.Length, own = group.Cost.Length;
        var (operations, doubles) = (own * (own * own / 6 + (own + shared) * shared / 2), own * (own + shared));
        foreach (var block in group.Blocks)
        {
            double size = block.Size, terms = block.Terms.Length, entries = block.Terms.Sum(term => term.Entries.Length);
            var columns = block.Terms.Sum(term => Math.Min(size, 2 * term.Entries.Length));
            operations += (12 * size + columns) * size * (size + 16) + 2 * entries * (size + 2 * terms) + 4 * terms * terms;
            doubles += 6 * size * size;
        }

        return (int)Math.Clamp(
            Math.Min((MaxOperationsPerIteration - shared * shared * shared / 6) / operations, MaxDoubles / doubles), 0, 1e9);
    }
}
