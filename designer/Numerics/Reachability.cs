using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>What an input can move. By duality, on (Aᵀ, Cᵀ), what an output can see.</summary>
internal static class Reachability
{
    /// <summary>A direction counts as new when this share of it is left after projection.</summary>
    private const double Tolerance = 1e-13;

    /// <summary>The eigenvalues of A that B cannot move.</summary>
    public static Complex[] UnreachedModes(Matrix a, Matrix b)
    {
        var n = a.RowCount;
        var balanced = Matrix.Build.DenseOfMatrix(a);
        var scale = Balancing.Apply(Flat.Of(balanced), n);
        var inputs = b.MapIndexed((i, _, entry) => entry / scale[i]).EnumerateColumns();

        // An orthonormal basis of the Krylov space, completed by unit vectors.
        var basis = new List<MathNet.Numerics.LinearAlgebra.Vector<double>>();
        void Extend(MathNet.Numerics.LinearAlgebra.Vector<double> direction, double noise)
        {
            foreach (var known in basis.Concat(basis))
            {
                direction -= known.DotProduct(direction) * known;
            }

            if (basis.Count < n && direction.L2Norm() > noise)
            {
                basis.Add(direction.Normalize(2));
            }
        }

        foreach (var input in inputs)
        {
            Extend(input, Tolerance * input.L2Norm());
        }

        var magnitudes = balanced.PointwiseAbs();
        for (var k = 0; k < basis.Count; k++)
        {
            Extend(balanced * basis[k], Tolerance * (magnitudes * basis[k].PointwiseAbs()).L2Norm());
        }

        var reached = basis.Count;
        for (var k = 0; k < n; k++)
        {
            Extend(CreateVector.Dense(n, i => i == k ? 1.0 : 0), 0.5 / n);
        }

        if (reached == n)
        {
            return [];
        }

        var rest = Matrix.Build.DenseOfColumnVectors(basis.Skip(reached));
        return Eigenvalues.Of(rest.TransposeThisAndMultiply(balanced * rest));
    }
}
