using System.Diagnostics;
using System.Globalization;

namespace EmbeddedObserver.Runtime.Tests;

/// <summary>Runs a property on seeded cases: a fixed number, or new ones for EOBS_FUZZ_SECONDS.</summary>
internal static class Fuzz
{
    private static readonly byte[][] Words =
    [
        .. new[] { "NaN", "-Infinity", "1e999", "1e308", "null", "[", "]", "{", "}", "\"", ",", ";", ":", "\\ud800", "\0", "\n",
            "$", "*", "-", "." }
            .Select(System.Text.Encoding.UTF8.GetBytes),
    ];

    public static void Run(int cases, Action<Random> property)
    {
        var seconds = double.Parse(Environment.GetEnvironmentVariable("EOBS_FUZZ_SECONDS") ?? "0", CultureInfo.InvariantCulture);
        var (clock, first, count) = (Stopwatch.StartNew(), seconds > 0 ? Random.Shared.Next(1 << 30) : 0, 0);
        for (; count < cases || clock.Elapsed.TotalSeconds < seconds; count++)
        {
            try
            {
                property(new Random(first + count));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"The case with seed {first + count} failed.", failure);
            }
        }

        TestContext.Current.SendDiagnosticMessage($"{count} cases");
    }

    /// <summary>The bytes with a few flipped, dropped, repeated or replaced by words that parsers stumble on.</summary>
    public static byte[] Mutate(this Random random, ReadOnlySpan<byte> original)
    {
        List<byte> bytes = [.. original];
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = random.Next(1, Math.Min(12, bytes.Count - at) + 1);
            switch (random.Next(6))
            {
                case 0: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                case 1: bytes[at] = (byte)random.Next(256); break;
                case 2: bytes.RemoveRange(at, length); break;
                case 3: bytes.InsertRange(at, bytes.GetRange(at, length)); break;
                case 4: bytes.RemoveRange(at, bytes.Count - at); break;
                default: bytes.InsertRange(at, Words[random.Next(Words.Length)]); break;
            }
        }

        return [.. bytes];
    }

    /// <summary>Of any size, and missing one time in five.</summary>
    public static void Fill(this Random random, Span<double> values)
    {
        foreach (ref var value in values)
        {
            value = random.Next(5) == 0 ? double.NaN : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20));
        }
    }
}
