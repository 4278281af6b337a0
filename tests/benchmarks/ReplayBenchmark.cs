using System.Diagnostics;
using System.Globalization;
using EmbeddedObserver.Benchmarks.Designer;
using EmbeddedObserver.Logs;
using nietras.SeparatedValues;

namespace EmbeddedObserver.Benchmarks;

/// <summary>
/// The peak memory and the speed of <c>eobs replay</c> on ordered logs of up to 1 GB, beside a bare CSV parser.
/// </summary>
internal static class ReplayBenchmark
{
    private const int Cars = 5;
    private static readonly string[] Kinds = ["X", "Gap", "Speed", "Acceleration"];

    public static void Run(string[] arguments)
    {
        int[] sizes = arguments is []
            ? [10, 100, 1000]
            : [.. arguments.Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        Console.WriteLine("| log | steps | peak memory | replay | Sep parsing the same columns | ratio |");
        Console.WriteLine("|---:|---:|---:|---:|---:|---:|");
        foreach (var megabytes in sizes)
        {
            using var folder = new TempFolder();
            var log = folder.PathOf("drive.csv");
            var rows = WriteLog(log, megabytes * 1_000_000L);
            var replay = TimedProcess.Run(
                folder.Root, "dotnet", Path.Combine(AppContext.BaseDirectory, "eobs.dll"), "replay",
                Checkout.Example("platoon.toml"), log, "-o", "estimates.csv", "--output", "X{i}", "--ahead", "Gap{i}");
            var (seconds, peak, parsing) = (replay.Seconds, replay.Megabytes, Parse(log));
            Console.WriteLine(FormattableString.Invariant(
                $"| {megabytes} MB | {rows:N0} | {peak:F0} MB | {seconds:F1} s | {parsing:F2} s | {seconds / parsing:F1} |"));
        }
    }

    /// <summary>Five cars in a speed wave, with twenty columns of full-length numbers.</summary>
    private static long WriteLog(string path, long bytes)
    {
        using var file = File.Create(path);
        using var csv = new CsvWriter(file);
        csv.Header(["Time", .. Enumerable.Range(1, Cars).SelectMany(car => Kinds.Select(kind => kind + car))]);
        var (random, row) = (new Random(1), 0L);
        for (; file.Position < bytes; row++)
        {
            var time = row / 10.0;
            var (sin, cos) = Math.SinCos(time / 5);
            csv.Time(time);
            for (var car = 1; car <= Cars; car++)
            {
                csv.Numbers([25 * time + 10 * sin - 20 * car + Noise(1.5), 20 + Noise(0.1), 25 + 2 * cos, -0.4 * sin]);
            }

            csv.EndRow();
        }

        return row;

        double Noise(double std) => std * Math.Sqrt(12) * (random.NextDouble() - 0.5);
    }

    private static double Parse(string log)
    {
        var watch = Stopwatch.StartNew();
        using var reader = Sep.Reader().FromFile(log);
        var columns = reader.Header.IndicesOf(
            ["Time", "X1", .. Enumerable.Range(2, Cars - 1).SelectMany(car => (string[])[$"X{car}", $"Gap{car}"])]);
        foreach (var row in reader)
        {
            row[columns].Parse<double>();
        }

        return watch.Elapsed.TotalSeconds;
    }
}
