using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>
/// The directions in a window's state that no measurement sees and that do not decay: its undetectable subspace. The error along
/// them has no bound, but does not affect any other, so it can be projected away.
/// </summary>
internal sealed class UnseenModes
{
    /// <summary>A direction counts as new when this share of it is left after projection.</summary>
    private const double Tolerance = 1e-11;

    private const double Orthogonal = 1e-7;

    private readonly List<double[]> unseen = [];

    public UnseenModes(WindowModel model, IEnumerable<Measurement> measurements)
    {
        var (n, size) = (model.AgentStates, model.Size);
        var lasting = new List<double[]>();
        foreach (var (member, motion) in model.Members.Index())
        {
            foreach (var column in motion.LastingModes?.ToColumnArrays() ?? [])
            {
                lasting.Add([.. new double[member * n], .. column, .. new double[size - (member + 1) * n]]);
            }
        }

        // In the coordinates of the lasting modes, the seen directions are the Krylov space of Aᵀ on the rows of H.
        var seen = new List<double[]>();
        foreach (var row in measurements.Select(measurement => measurement.Of))
        {
            var length = Math.Sqrt(row.Terms.Sum(term => term.Factor * term.Factor));
            Extend(seen, [.. lasting.Select(mode => row.Dot(mode))], Tolerance * length);
        }

        var rateSize = model.Members.Max(motion => motion.Rate.Norm());
        double[][] rates = [.. lasting.Select(mode => RateOf(model, mode)).Select(moved => Coordinates(lasting, moved))];
        for (var k = 0; k < seen.Count; k++)
        {
            Extend(seen, Coordinates(rates, seen[k]), Tolerance * rateSize);
        }

        var seenCount = seen.Count;
        for (var k = 0; k < lasting.Count; k++)
        {
            Extend(seen, [.. lasting.Select((_, i) => i == k ? 1.0 : 0)], 0.5 / lasting.Count);
        }

        foreach (var coordinates in seen.Skip(seenCount))
        {
            unseen.Add(new double[size]);
            for (var k = 0; k < lasting.Count; k++)
            {
                Flat.AddScaled(unseen[^1], coordinates[k], lasting[k]);
            }
        }
    }

    public bool Affect(Combination combination) => unseen.Any(direction =>
        Math.Abs(combination.Dot(direction)) > Orthogonal * combination.Terms.Sum(term => Math.Abs(term.Factor)));

    /// <summary>The matrix with these directions taken out of each column.</summary>
    public Matrix Removed(Matrix matrix)
    {
        if (unseen.Count == 0)
        {
            return matrix;
        }

        var basis = Matrix.Build.DenseOfColumnArrays(unseen);
        return matrix - basis * basis.TransposeThisAndMultiply(matrix);
    }

    /// <summary>The covariance of what is left of the error.</summary>
    public Matrix RemovedFromCovariance(Matrix covariance) => Removed(Removed(covariance).Transpose()).Symmetric();

    private static double[] Coordinates(IEnumerable<double[]> directions, double[] vector) =>
        [.. directions.Select(direction => Flat.Dot(direction, vector))];

    private static double[] RateOf(WindowModel model, double[] state)
    {
        var (n, rate) = (model.AgentStates, new double[state.Length]);
        foreach (var (member, motion) in model.Members.Index())
        {
            Flat.Multiply(Flat.Of(motion.Rate), state.AsSpan(member * n, n), rate.AsSpan(member * n, n), n, n, 1);
        }

        return rate;
    }

    /// <summary>Adds what is new in a direction to an orthonormal basis. Gram–Schmidt needs two passes to be accurate.</summary>
    private static void Extend(List<double[]> basis, double[] direction, double noise)
    {
        if (basis.Count == direction.Length)
        {
            return;
        }

        foreach (var known in basis.Concat(basis))
        {
            Flat.AddScaled(direction, -Flat.Dot(known, direction), known);
        }

        var length = Math.Sqrt(Flat.Dot(direction, direction));
        if (length > noise)
        {
            basis.Add(Array.ConvertAll(direction, entry => entry / length));
        }
    }
}
