using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>What was skipped or assumed in logs, for a person.</summary>
internal static class LogNotes
{
    /// <summary>A note that three files or more have alike is printed once.</summary>
    public static void Print(IEnumerable<LogNote> notes)
    {
        foreach (var alike in notes.GroupBy(note => note with { File = "" }).Select(group => group.ToList()))
        {
            var merged = alike[0] with { File = $"{alike[0].File} and {alike.Count - 1} others" };
            foreach (var note in alike.Count < 3 ? alike : [merged])
            {
                Console.Error.WriteLine($"eobs: {note}");
            }
        }
    }
}
