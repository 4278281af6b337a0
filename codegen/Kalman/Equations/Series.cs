using EmbeddedObserver.Codegen.Text;

namespace EmbeddedObserver.Codegen.Kalman.Equations;

/// <summary>The constants of the generated elementary functions. Each series is Taylor's, from its lowest power.</summary>
internal sealed class Series(RealType real)
{
    /// <summary>What <see cref="Math.PI"/> / 2 and the double nearest to log 2 leave out.</summary>
    private const double HalfPiRest = 6.123233995736766e-17;
    private const double LogTwo = 0.6931471805599453;
    private const double LogTwoRest = 2.3190468138462996e-17;

    public double Pi { get; } = Math.PI;

    public double RootOfThree { get; } = Math.Sqrt(3);

    /// <summary>Up to here, a count of quarter turns times the first two parts of <see cref="HalfPi"/> is exact.</summary>
    public double LargestAngle => real.IsFloat ? 1e5 : 5e8;

    public double SmallestNormal => real.IsFloat ? 1.2e-38 : 2.3e-308;

    public double LargestNormal => real.IsFloat ? 1e38 : 1e307;

    public IReadOnlyList<double> HalfPi
    {
        get
        {
            var high = Head(Math.PI / 2);
            var middle = Head(Math.PI / 2 - high);
            return [high, middle, Math.PI / 2 - high - middle + HalfPiRest];
        }
    }

    public IReadOnlyList<double> LogOfTwo => [Head(LogTwo), LogTwo - Head(LogTwo) + LogTwoRest];

    /// <summary>Of sin(x) / x in x², up to π / 4.</summary>
    public IReadOnlyList<double> Sine => Terms(5, 9, k => Sign(k) / Factorial(2 * k + 1));

    public IReadOnlyList<double> Cosine => Terms(6, 9, k => Sign(k) / Factorial(2 * k));

    /// <summary>Of atan(x) / x in x², up to tan(π / 12).</summary>
    public IReadOnlyList<double> Arctangent => Terms(6, 14, k => Sign(k) / (2 * k + 1));

    /// <summary>Up to log 2 / 2.</summary>
    public IReadOnlyList<double> Exponential => Terms(8, 14, k => 1 / Factorial(k));

    /// <summary>Of 2 atanh(x) / x in x², up to 0.172.</summary>
    public IReadOnlyList<double> Logarithm => Terms(5, 11, k => 2.0 / (2 * k + 1));

    private static double Sign(int k) => k % 2 == 0 ? 1 : -1;

    private static double Factorial(int k) => k == 0 ? 1 : k * Factorial(k - 1);

    private double[] Terms(int inFloat, int inDouble, Func<int, double> term) =>
        [.. Enumerable.Range(0, real.IsFloat ? inFloat : inDouble).Select(term)];

    /// <summary>The leading 8 bits of a number for float, and 24 for double.</summary>
    private double Head(double value)
    {
        var scale = (real.IsFloat ? 7 : 23) - Math.ILogB(value);
        return Math.ScaleB(Math.Floor(Math.ScaleB(value, scale)), -scale);
    }
}
