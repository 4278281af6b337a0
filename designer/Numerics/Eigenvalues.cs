using System.Globalization;
using System.Numerics;

namespace EmbeddedObserver.Designer.Numerics;

/// <summary>The eigenvalues of a real square matrix, in bounded time.</summary>
internal static class Eigenvalues
{
    public static Complex[] Of(Matrix a) => new RealSchur(a, vectors: false).Eigenvalues;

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
