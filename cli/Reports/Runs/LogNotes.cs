using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Cli.Reports.Runs;

/// <summary>What was skipped or assumed in logs, for a person.</summary>
internal static class LogNotes
{
    /// <summary>A note that three files or more have alike stands once.</summary>
    public static List<LogNote> Merged(IEnumerable<LogNote> notes) =>
    [
        .. notes.GroupBy(note => note with { File = "" }).Select(group => group.ToList()).SelectMany(alike =>
            alike.Count < 3 ? alike : [alike[0] with { File = $"{alike[0].File} and {alike.Count - 1} others" }]),
    ];

    public static void Print(IEnumerable<LogNote> notes) =>
        Merged(notes).ForEach(note => Console.Error.WriteLine($"eobs: {note}"));
}
