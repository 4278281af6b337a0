using System.Text;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Files;

/// <summary>Writes users' files whole or not at all, and never over an input.</summary>
internal static class OutputFile
{
    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Fills a file beside <paramref name="path"/>, and renames it into place once it is complete.</summary>
    public static void Write(string path, Action<Stream> fill)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path) || path.Length == 0)
        {
            throw new InputException($"{path}: is a folder; name a file to write");
        }

        if (IsDevice(path))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            fill(device);
            return;
        }

        var target = RealPath(path);
        var folder = Path.GetDirectoryName(target)!;
        var partial = Path.Combine(folder, $".eobs-{Path.GetRandomFileName()}.partial");

        // An interrupted command that still waits for its input is ended without unwinding this thread.
        EventHandler remove = (_, _) => Remove(partial);
        AppDomain.CurrentDomain.ProcessExit += remove;
        try
        {
            Directory.CreateDirectory(folder);
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16))
            {
                fill(stream);
            }

            File.Move(partial, target, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path}: cannot be written: {failure.Message.Replace(partial, target, StringComparison.Ordinal)}", failure);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= remove;
            Remove(partial);
        }
    }

    /// <summary>
    /// Refuses, before any work is done, an output that is also an input or another output. Nulls are passed over.
    /// </summary>
    public static void CheckDistinct(IEnumerable<string?> outputs, IEnumerable<string?> inputs)
    {
        var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var read = inputs.Where(IsFileName).Select(input => RealPath(input!)).ToHashSet(comparer);
        var written = new HashSet<string>(comparer);
        foreach (var output in outputs.Where(IsFileName))
        {
            var real = RealPath(output!);
            if (read.Contains(real) || !written.Add(real))
            {
                throw new InputException(
                    $"{output}: is also {(read.Contains(real) ? "an input" : "another output")}; choose another name");
            }
        }
    }

    private static void Remove(string partial)
    {
        if (File.Exists(partial))
        {
            File.Delete(partial);
        }
    }

    private static bool IsFileName(string? path) => !string.IsNullOrEmpty(path) && !IsDevice(path);

    // A rename would replace /dev/null or /dev/stdout themselves.
    private static bool IsDevice(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";

    /// <summary>The absolute path with every symbolic link in it followed.</summary>
    private static string RealPath(string path)
    {
        var full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : RealPath(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
