using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Hil.Scenarios;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>A small matrix that multiplies spans without allocating.</summary>
internal sealed class DenseRows(Matrix<double> matrix)
{
    private readonly double[][] rows = matrix.ToRowArrays();

    /// <summary>S with S Sᵀ = the pseudo-inverse of a positive semidefinite matrix, to draw noise of that information.</summary>
    public static Matrix<double> InverseRoot(Matrix<double> information) =>
        information.SemidefiniteFactor() is { ColumnCount: > 0 } factor
            ? factor * (factor.Transpose() * factor).Inverse()
            : information;

    /// <summary>sum += the matrix × vector.</summary>
    public void AddProduct(ReadOnlySpan<double> vector, Span<double> sum)
    {
        for (var row = 0; row < rows.Length; row++)
        {
            var (factors, total) = (rows[row], sum[row]);
            for (var column = 0; column < vector.Length; column++)
            {
                total += factors[column] * vector[column];
            }

            sum[row] = total;
        }
    }

    /// <summary>sum += the matrix × a fresh vector of unit Gaussians.</summary>
    public void AddNoise(Chance chance, Span<double> sum)
    {
        for (var column = 0; column < rows[0].Length; column++)
        {
            var draw = chance.Gaussian();
            for (var row = 0; row < rows.Length; row++)
            {
                sum[row] += rows[row][column] * draw;
            }
        }
    }
}
