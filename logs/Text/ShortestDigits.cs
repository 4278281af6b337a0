using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;

namespace EmbeddedObserver.Logs.Text;

/// <summary>
/// Prints a double with the very characters that .NET gives it: the fewest digits that read back as the same number. Between
/// 10⁻⁴ and 10¹⁵, where the values of a replay lie, 128-bit integers find those digits exactly and several times faster. The
/// idea is that of Giulietti's "The Schubfach way to render doubles".
/// </summary>
internal static class ShortestDigits
{
    /// <summary>The room that a number may need.</summary>
    public const int MostBytes = 48;

    private const int PaddedDigits = 24;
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
        var sign = (int)(BitConverter.DoubleToUInt64Bits(value) >> 63);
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

    /// <summary>Copies of a fixed size are single instructions, so this writes past the number's end.</summary>
    private static int WithPoint(ulong digits, int decimals, Span<byte> text)
    {
        const ulong Group = 100_000_000;
        Span<byte> padded = stackalloc byte[2 * PaddedDigits];
        BinaryPrimitives.WriteUInt64LittleEndian(padded, EightDigits(digits / Group / Group));
        BinaryPrimitives.WriteUInt64LittleEndian(padded[8..], EightDigits(digits / Group % Group));
        BinaryPrimitives.WriteUInt64LittleEndian(padded[16..], EightDigits(digits % Group));

        // The bits give the count of digits to within one.
        var estimate = (BitOperations.Log2(digits) * Log10Of2 >> 18) + 1;
        var count = estimate + (digits >= PowersOfFive[estimate] << estimate ? 1 : 0);
        var before = Math.Max(1, count - decimals);
        padded.Slice(PaddedDigits - decimals - before, 16).CopyTo(text);
        text[before] = (byte)'.';
        padded.Slice(PaddedDigits - decimals, PaddedDigits).CopyTo(text[(before + 1)..]);
        return decimals == 0 ? before : before + 1 + decimals;
    }

    /// <summary>
    /// The ASCII digits of a number below 10⁸, the first in the lowest byte. It is cut into halves, quarters and eighths, each
    /// time with one multiplication for all the parts: 10486 / 2²⁰ stands for 1/100, and 103 / 2¹⁰ for 1/10.
    /// </summary>
    private static ulong EightDigits(ulong number)
    {
        var halves = number / 10_000 | number % 10_000 << 32;
        var hundreds = halves * 10_486 >> 20 & 0x0000_007F_0000_007F;
        var quarters = hundreds | (halves - 100 * hundreds) << 16;
        var tens = quarters * 103 >> 10 & 0x000F_000F_000F_000F;
        return tens | (quarters - 10 * tens) << 8 | 0x3030_3030_3030_3030;
    }
}
