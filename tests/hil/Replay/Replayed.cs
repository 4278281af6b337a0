using System.Globalization;
using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Replay.FixedGain;

namespace EmbeddedObserver.Hil.Tests.Replay;

/// <summary>A replay's result, with the text of its estimates.</summary>
internal sealed record Replayed(ReplayResult Result, string Csv)
{
    public static FixedGainDesign Platoon { get; } = DesignFile.Load(Checkout.Example("platoon.toml"));

    /// <summary>The sensors of a <see cref="PlatoonLog"/>.</summary>
    public static ReplayOptions OptionsFor(string path) =>
        new() { Logs = [path], Outputs = ["X{i}"], Ahead = ["Gap{i}"], AheadOffsets = [[PlatoonLog.CarLength]] };

    public static Replayed Of(FixedGainDesign design, ReplayOptions options)
    {
        using var stream = new MemoryStream();
        return new Replayed(LogReplay.Run(design, options, stream), Encoding.UTF8.GetString(stream.ToArray()));
    }

    public static Replayed Of(PlatoonLog log, Func<ReplayOptions, ReplayOptions>? change = null)
    {
        using var folder = new TempFolder();
        var options = OptionsFor(log.WriteTo(folder));
        return Of(Platoon, change?.Invoke(options) ?? options);
    }

    /// <summary>The rows below the header; NaN for an empty cell.</summary>
    public List<double[]> Rows() => [.. Csv.TrimEnd().Split('\n').Skip(1).Select(line =>
        line.Split(',').Select(cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    public long Count(string kind) => Result.Notes.Where(note => note.Kind == kind).Sum(note => note.Count);
}
