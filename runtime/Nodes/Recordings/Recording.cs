namespace EmbeddedObserver.Runtime.Nodes.Recordings;

internal enum RecordKind : byte
{
    Start = 1,
    Sensor = 2,
    Neighbour = 3,
    Step = 4,
}

/// <summary>The layout of a <c>--record</c> file, which docs/wire-protocol.md sets out.</summary>
internal static class Recording
{
    public const byte Version = 1;

    /// <summary>No record's kind and body together are longer.</summary>
    public const int MaxRecordLength = 1 << 20;

    /// <summary>The flag of a step that began with a reset of the observer.</summary>
    public const byte Restarted = 1;

    /// <summary>The flag of every step recorded by a release after 0.1.0, whose step had other rules for faults.</summary>
    public const byte AfterFirstRelease = 2;

    /// <summary>The version follows it.</summary>
    public static ReadOnlySpan<byte> Magic => "\0EOBSREC"u8;

    /// <summary>False too for a file that cannot be read, and for a pipe, which is left untouched.</summary>
    public static bool IsRecording(string path)
    {
        try
        {
            if (!HasContent(path))
            {
                return false;
            }

            using var file = OpenRead(path);
            Span<byte> start = stackalloc byte[Magic.Length];
            return file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length && start.SequenceEqual(Magic);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }

    public static bool HasContent(string path) =>
        File.Exists(path)
        && (File.ResolveLinkTarget(path, returnFinalTarget: true)
            ?? new FileInfo(path)) is FileInfo { Exists: true, Length: > 0 };

    public static FileStream OpenRead(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
}
