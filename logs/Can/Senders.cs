using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Logs.Can;

/// <summary>
/// Follows where each wanted signal comes from during one pass. An identifier can mean different things on different buses,
/// and several units can send one J1939 group, so neither may be mixed unnoticed.
/// </summary>
/// <param name="path">The log, for messages.</param>
/// <param name="columns">The wanted columns.</param>
/// <param name="channels">The signal of each; null for a column that is none.</param>
/// <param name="byBus">Whether the caller tells the buses apart itself.</param>
/// <param name="bySource">Whether the caller tells the source addresses apart itself.</param>
internal sealed class Senders(string path, IReadOnlyList<LogColumn> columns, CanChannel?[] channels, bool byBus, bool bySource)
{
    private readonly string?[] buses = new string?[channels.Length];
    private readonly SortedSet<byte>[] sources = [.. channels.Select(_ => new SortedSet<byte>())];
    private readonly bool[] hasFrames = new bool[channels.Length];
    private readonly (string Bus, CanId Id)?[] nearMisses = new (string, CanId)?[channels.Length];

    /// <summary>Whether a frame is one of a column's message.</summary>
    public bool Accepts(int column, FrameParser frame)
    {
        var channel = channels[column]!;
        var id = channel.Message.Id;
        if (channel.IsIn(frame.Id) && (channel.Bus is null || channel.Bus == frame.Bus))
        {
            return hasFrames[column] = true;
        }

        if (frame.Id == id || (id.IsExtended && frame.Id.IsExtended && frame.Id.Group == id.Group))
        {
            nearMisses[column] ??= (frame.Bus, frame.Id);
        }

        return false;
    }

    /// <summary>Takes note of a frame that gave a column a value.</summary>
    public void Add(int column, FrameParser frame, long line)
    {
        var first = buses[column] ??= frame.Bus;
        if (first != frame.Bus && !byBus)
        {
            var name = columns[column].Name;
            throw InputException.At(
                path, line, $"{channels[column]!.Message.Name} comes on the buses {Quoted.List([first, frame.Bus])}; " +
                $"name one, as in {Quoted.Of($"{first}:{name}")}, or give each agent a bus with --id bus");
        }

        sources[column].Add(frame.Id.Source);
    }

    public void Report(LogTally tally)
    {
        for (var i = 0; i < channels.Length; i++)
        {
            if (sources[i].Count > 1 && !bySource)
            {
                var addresses = sources[i].Take(8).Select(address => $"0x{address:X2}").ToList();
                tally.Remark(
                    "several_senders", $"'{columns[i].Name}' mixes the frames of the source addresses " +
                    $"{string.Join(", ", addresses)}; choose one, as in '{columns[i].Name}@{addresses[0]}'");
            }
            else if (channels[i] is not null && sources[i].Count == 0 && !columns[i].IsOptional)
            {
                tally.Remark("no_frames", WhyNoValues(i));
            }
        }
    }

    public string WhyNoValues()
    {
        var first = Array.FindIndex(channels, channel => channel is not null);
        return first < 0 ? "no signal is named" : WhyNoValues(first);
    }

    private string WhyNoValues(int column)
    {
        var (message, signal) = (channels[column]!.Message, channels[column]!.Signals[0].Name);
        if (hasFrames[column])
        {
            return $"no frame of {message.Name} has a value of {signal}: they are too short, are of other multiplexer values, " +
                "or say that it is not available or not valid";
        }

        var absence = $"has no frame of {message.Name} ({message.Id}) for '{columns[column].Name}'";
        if (nearMisses[column] is not var (bus, id))
        {
            return absence;
        }

        var name = channels[column]!.IsIn(id) ? $"{bus}:{signal}" : $"{signal}@0x{id.Source:X2}";
        return $"{absence}, but it has {id} on bus {Quoted.Of(bus)}; to read that, write {Quoted.Of(name)}";
    }
}
