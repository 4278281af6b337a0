using System.Globalization;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>A signal of a DBC file that cannot be decoded. It matters only if it is asked for.</summary>
internal sealed record DbcFault(string Message, string Signal, string Place, string Cause);

/// <summary>Reads what decoding needs from a DBC file, and passes over the rest.</summary>
internal sealed class DbcReader
{
    private const int MostSignalsInMessage = 5000;

    /// <summary>The stand-in message in which editors keep signals that belong to none.</summary>
    private const uint NoMessage = 0xC000_0000;

    private static readonly char[] Punctuation = [' ', '\t', ':', ';', ',', '"'];

    private readonly string source;
    private readonly List<DbcMessageDraft> drafts = [];
    private readonly Dictionary<string, DbcMessageDraft> byNumber = [];
    private readonly List<DbcFault> faults = [];
    private DbcMessageDraft? current;
    private string[] frameFormats = ["StandardCAN", "ExtendedCAN", "reserved", "J1939PG"];
    private bool isJ1939ByDefault;

    private DbcReader(string source) => this.source = source;

    /// <param name="text">The file's content.</param>
    /// <param name="source">Its name, for messages.</param>
    public static CanDatabase Parse(string text, string source)
    {
        var reader = new DbcReader(source);
        var (number, inComment) = (0, false);
        using var lines = new StringReader(text);
        while (lines.ReadLine()?.Trim() is { } line)
        {
            number++;
            if (inComment)
            {
                inComment = !EndsComment(line);
            }
            else if (line.StartsWith("CM_", StringComparison.Ordinal))
            {
                inComment = line.IndexOf('"') is >= 0 and var quote && !EndsComment(line[(quote + 1)..]);
            }
            else
            {
                reader.Read(line, number);
            }
        }

        return reader.Finish();
    }

    /// <summary>
    /// Comments hold stray quotation marks and lack semicolons, so only one at the end of the statement counts.
    /// </summary>
    private static bool EndsComment(string line) =>
        line.TrimEnd(';', ' ', '\t').EndsWith('"') || line.Contains("\";", StringComparison.Ordinal);

    private void Read(string line, int number)
    {
        switch (line.Split(Punctuation, StringSplitOptions.RemoveEmptyEntries))
        {
            case ["BO_", .. var fields]:
                StartMessage(fields);
                break;
            case ["SG_", var name, ..]:
                AddSignal(name, line, number);
                break;
            case ["SIG_VALTYPE_", var message, var name, "1" or "2", ..]:
                Amend(message, name, draft => draft.Signal = draft.Signal with { Type = CanValueType.Float });
                break;
            case ["SG_MUL_VAL_", var message, var name, var selector, _, ..] fields:
                Amend(message, name, draft => SetSwitch(draft, selector, string.Join(' ', fields[4..]), number));
                break;
            case ["BA_", "SystemSignalLongSymbol", "SG_", var message, var name, var longName]:
                Amend(message, name, draft => draft.LongName = longName);
                break;
            case ["BA_", "SystemMessageLongSymbol", "BO_", var message, var longName]:
                byNumber.GetValueOrDefault(message)?.Name = longName;
                break;
            case ["BA_", "VFrameFormat", "BO_", var message, var format]:
                byNumber.GetValueOrDefault(message)?.FrameFormat = format;
                break;
            case ["BA_DEF_", "BO_", "VFrameFormat", "ENUM", .. var formats]:
                frameFormats = formats;
                break;
            case ["BA_DEF_DEF_", "VFrameFormat", "J1939PG"]:
            case ["BA_" or "BA_DEF_DEF_", "ProtocolType", "J1939" or "ISO11783" or "NMEA2000"]:
                isJ1939ByDefault = true;
                break;
        }
    }

    private void StartMessage(string[] fields)
    {
        current = null;
        if (fields.Length < 3 || !uint.TryParse(fields[0], CultureInfo.InvariantCulture, out var number) || number == NoMessage ||
            !ushort.TryParse(fields[2], CultureInfo.InvariantCulture, out var length))
        {
            return;
        }

        // Bit 31 marks a 29-bit identifier, but hand-written files often leave it out.
        var id = new CanId(number & CanId.LargestExtended, IsExtended: number > CanId.LargestStandard);
        current = byNumber[fields[0]] = new DbcMessageDraft(id, fields[1], length);
        drafts.Add(current);
    }

    private void AddSignal(string name, string line, int number)
    {
        if (current is null)
        {
            Reject("", name, number, "it belongs to no message, or its message's line is not of the form BO_ id name: length");
            return;
        }

        if (current.Signals.Count == MostSignalsInMessage)
        {
            throw new NodeSetupException(
                $"{source}:{number}: a message has more than the limit of {MostSignalsInMessage} signals");
        }

        try
        {
            current.Signals.Add(DbcSignalLine.Parse(line, number));
        }
        catch (FormatException failure)
        {
            Reject(current.Name, name, number, failure.Message);
        }
    }

    private void SetSwitch(DbcSignalDraft draft, string selector, string ranges, int number)
    {
        var bounds = ranges.Split([' ', '-'], StringSplitOptions.RemoveEmptyEntries);
        try
        {
            draft.SwitchName = selector;
            draft.SwitchRanges = bounds.Length > 0 && bounds.Length % 2 == 0
                ? [.. bounds.Chunk(2).Select(range => (DbcSignalLine.Selector(range[0]), DbcSignalLine.Selector(range[1])))]
                : throw new FormatException("the values of its switch are not ranges such as 3-5");
        }
        catch (FormatException failure)
        {
            throw new NodeSetupException($"{source}:{number}: signal {draft.Signal.Name}: {failure.Message}", failure);
        }
    }

    private void Amend(string message, string signal, Action<DbcSignalDraft> change)
    {
        foreach (var draft in byNumber.GetValueOrDefault(message)?.Named(signal) ?? [])
        {
            change(draft);
        }
    }

    private void Reject(string message, string signal, int line, string cause) =>
        faults.Add(new DbcFault(message, signal, $"{source}:{line}", cause));

    private bool IsJ1939(DbcMessageDraft message)
    {
        var isListed = int.TryParse(message.FrameFormat, NumberStyles.None, CultureInfo.InvariantCulture, out var place);
        var format = isListed ? frameFormats.ElementAtOrDefault(place) : message.FrameFormat;
        return format is null ? isJ1939ByDefault : format.StartsWith("J1939", StringComparison.Ordinal);
    }

    private CanDatabase Finish()
    {
        if (drafts.Count == 0)
        {
            throw new NodeSetupException($"{source}: is no DBC file: it has no message, which is a line that begins with BO_");
        }

        var messages = drafts.ConvertAll(message => message.Finish(
            IsJ1939(message), (draft, cause) => Reject(message.Name, draft.LongName ?? draft.Signal.Name, draft.Line, cause)));
        return new CanDatabase(source, messages, faults);
    }
}
