using System.Diagnostics;
using System.Globalization;
using EmbeddedObserver.Benchmarks.Designer;
using EmbeddedObserver.Logs;
using nietras.SeparatedValues;
using static System.FormattableString;

namespace EmbeddedObserver.Benchmarks;

/// <summary>
/// The peak memory and the speed of <c>eobs replay</c> on ordered logs of up to 1 GB, beside a bare CSV parser. The
/// arguments are sizes in MB, and the path of an installed tool.
/// </summary>
internal static class ReplayBenchmark
{
    private const int Cars = 5;
    private const int Runs = 3;
    private static readonly string[] Kinds = ["X", "Gap", "Speed", "Acceleration"];

    public static void Run(string[] arguments)
    {
        var isSize = arguments.ToLookup(argument => argument.All(char.IsAsciiDigit));
        int[] sizes = isSize.Contains(true)
            ? [.. isSize[true].Select(size => int.Parse(size, CultureInfo.InvariantCulture))]
            : [10, 100, 1000];
        using var installation = new TempFolder();
        var tool = InstalledTool.From([.. isSize[false]], installation);
        Console.WriteLine("| log | steps | peak memory | replay | its CPU time | Sep parsing the same columns | ratio |");
        Console.WriteLine("|---:|---:|---:|---:|---:|---:|---:|");
        foreach (var megabytes in sizes)
        {
            using var folder = new TempFolder();
            var log = folder.PathOf("drive.csv");
            var rows = WriteLog(log, megabytes * 1_000_000L);
            var replay = Enumerable.Range(0, Runs).Select(_ => Replay(tool, folder, log)).OrderBy(run => run.Seconds)
                .ElementAt(Runs / 2);
            var parsing = Enumerable.Range(0, Runs).Select(_ => Parse(log)).Order().ElementAt(Runs / 2);
            Console.WriteLine(
                Invariant($"| {megabytes} MB | {rows:N0} | {replay.Megabytes:F0} MB | {replay.Seconds:F2} s | ") +
                Invariant($"{replay.ProcessorSeconds:F2} s | {parsing:F2} s | {replay.Seconds / parsing:F1} |"));
        }
    }

    private static TimedProcess Replay(string tool, TempFolder folder, string log)
    {
        File.Delete(folder.PathOf("estimates.csv"));
        return TimedProcess.Run(
            folder.Root, tool, "replay", Checkout.Example("platoon.toml"), log, "-o", "estimates.csv", "--output", "X{i}",
            "--ahead", "Gap{i}");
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
