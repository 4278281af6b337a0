using System.Globalization;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>The eigenvalues of a square matrix, in bounded time.</summary>
internal static class Eigenvalues
{
    public static Complex[] Of(Matrix a) => new RealSchur(a, vectors: false).Eigenvalues;

    /// <summary>Of a complex matrix, to within rounding of its norm.</summary>
    public static Complex[] Of(Matrix<Complex> a)
    {
        if (a.RowCount == 1)
        {
            return [a[0, 0]];
        }

        // The real form has the eigenvalues and their conjugates. A shift into the upper half-plane tells them apart.
        var shift = 2 * a.L1Norm();
        var (real, imaginary) = (a.Real(), a.Imaginary() + shift * Matrices.Identity(a.RowCount));
        var both = Of(Matrices.Blocks([real, -imaginary], [imaginary, real]));
        return [.. both.OrderByDescending(value => value.Imaginary).Take(a.RowCount)
            .Select(value => value - new Complex(0, shift))];
    }

    /// <summary>The largest modulus; infinite when the matrix is not finite.</summary>
    public static double SpectralRadius(Matrix a) => a.IsFinite() ? Of(a).Max(value => value.Magnitude) : double.PositiveInfinity;

    /// <summary>The largest real part; infinite when the matrix is not finite.</summary>
    public static double Abscissa(Matrix a) => a.IsFinite() ? Of(a).Max(value => value.Real) : double.PositiveInfinity;

    /// <summary>A mode as it is written in a message: "0.3" or "-0.05 ± 2i".</summary>
    public static string Describe(Complex mode)
    {
        static string Text(double part) => (Math.Round(part, 7) + 0.0).ToString("G4", CultureInfo.InvariantCulture);
        return Text(mode.Imaginary) == "0" ? Text(mode.Real) : $"{Text(mode.Real)} ± {Text(Math.Abs(mode.Imaginary))}i";
    }
}
