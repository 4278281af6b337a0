using System.Globalization;

namespace EmbeddedObserver.Logs.Text;

/// <summary>
/// Prints a double with the very characters that .NET gives it: the fewest digits that read back as the same number. Between
/// 10⁻⁴ and 10¹⁵, where the values of a replay lie, 128-bit integers find those digits exactly and several times faster. The
/// idea is that of Giulietti's "The Schubfach way to render doubles".
/// </summary>
internal static class ShortestDigits
{
    /// <summary>The room that a number may need.</summary>
    public const int MostBytes = 32;

    private const int FractionBits = 52;
    private const int ExponentBias = 1075;

    /// <summary>Times 2¹⁸.</summary>
    private const int Log10Of2 = 78_913;

    private static readonly ulong[] PowersOfFive = [.. Enumerable.Range(0, 22).Select(power => (ulong)Math.Pow(5, power))];

    /// <summary>Writes a finite number, and returns how many bytes it took.</summary>
    public static int Write(double value, Span<byte> text)
    {
        var size = Math.Abs(value);
        if (!(size is >= 1e-4 and < 1e15) || !TryDigits(size, out var digits, out var decimals))
        {
            value.TryFormat(text, out var written, provider: CultureInfo.InvariantCulture);
            return written;
        }

        text[0] = (byte)'-';
        var sign = value < 0 ? 1 : 0;
        return sign + WithPoint(digits, decimals, text[sign..]);
    }

    /// <summary>Finds size = digits / 10^decimals. False for the rare numbers that need more care.</summary>
    private static bool TryDigits(double size, out ulong digits, out int decimals)
    {
        var truncated = double.ConvertToIntegerNative<long>(size);
        if (truncated == size)
        {
            (digits, decimals) = ((ulong)truncated, 0);
            return true;
        }

        // size = c·2^q. Times 10^k, the numbers that round to it fill an interval whose width is from 1 to 10.
        var bits = BitConverter.DoubleToUInt64Bits(size);
        var fraction = bits & ((1UL << FractionBits) - 1);
        var c = fraction | 1UL << FractionBits;
        var q = (int)(bits >> FractionBits) - ExponentBias;
        var k = -((q * Log10Of2) >> 18);

        // c·2^q·10^k = 2c·5^k / 2^shift, and the interval reaches 5^k / 2^shift to each side. Its ends are never whole.
        var five = PowersOfFive[k];
        var shift = 1 - q - k;
        var high = Math.BigMul(2 * c, five, out var low);
        var whole = high << (64 - shift) | low >> shift;
        var rest = low & ((1UL << shift) - 1);
        var largest = whole + ((rest + five) >> shift);
        var belowLeast = whole + (ulong)((long)(rest - five) >> shift);
        var half = 1UL << (shift - 1);

        // The interval holds at most one multiple of ten. That is the shortest; else the nearest whole number is.
        var tens = largest / 10;
        var isShorter = 10 * tens > belowLeast;
        digits = isShorter ? tens : whole + (rest >> (shift - 1));
        decimals = k - (isShorter ? 1 : 0);
        while (digits % 10_000 == 0)
        {
            digits /= 10_000;
            decimals -= 4;
        }

        while (digits % 10 == 0)
        {
            digits /= 10;
            decimals--;
        }

        // Below a power of two the interval is narrower.
        return fraction != 0 && rest != half;
    }

    private static int WithPoint(ulong digits, int decimals, Span<byte> text)
    {
        digits.TryFormat(text, out var count, provider: CultureInfo.InvariantCulture);
        if (decimals == 0)
        {
            return count;
        }

        var before = count - decimals;
        if (before > 0)
        {
            text[before..count].CopyTo(text[(before + 1)..]);
            text[before] = (byte)'.';
            return count + 1;
        }

        text[..count].CopyTo(text[(2 - before)..]);
        "0.000"u8[..(2 - before)].CopyTo(text);
        return decimals + 2;
    }
}
