using System.ComponentModel;
using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

/// <summary>Packs an FMU's files into its archive, with a binary for this machine where there is a C compiler.</summary>
internal static class FmuArchive
{
    public const string Extension = ".fmu";

    private static readonly string[] UsualCompilers = ["cc", "gcc", "clang"];
    private static readonly TimeSpan CompileTimeout = TimeSpan.FromMinutes(10);

    /// <summary>The earliest date of a zip entry. It stands for no date, so that the same design gives the same bytes.</summary>
    private static readonly DateTimeOffset NoDate = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Writes the archive at a path that ends in .fmu, or else into a folder beside its unpacked files.</summary>
    public static WrittenFmu Write(string path, IReadOnlyDictionary<string, string> files)
    {
        var description = XDocument.Parse(files[ModelDescription.FileName]);
        var identifier = (string)description.Descendants("CoSimulation").Single().Attribute("modelIdentifier")!;
        var isFolder = !path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase);
        var archive = isFolder ? Path.Combine(path, identifier + Extension) : path;
        if (isFolder && Path.Exists(archive) && !IsGenerated(archive))
        {
            throw new InputException(
                $"{archive}: was not written by eobs codegen, so nothing was written; move it away, or choose another folder");
        }

        var entries = files.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value));
        var (platform, suffix) = Platform();
        var binary = Compile(files, identifier + suffix);
        if (binary is not null)
        {
            entries[$"binaries/{platform}/{identifier}{suffix}"] = binary;
        }

        if (isFolder)
        {
            GeneratedFolder.Write(path, files);
        }

        OutputFile.Write(archive, stream => Pack(stream, entries));
        return new WrittenFmu(archive, binary is null ? null : platform);
    }

    private static (string Folder, string Suffix) Platform()
    {
        var bits = Environment.Is64BitProcess ? "64" : "32";
        return OperatingSystem.IsWindows() ? ("win" + bits, ".dll")
            : OperatingSystem.IsMacOS() ? ("darwin" + bits, ".dylib")
            : ("linux" + bits, ".so");
    }

    private static bool IsGenerated(string archive)
    {
        try
        {
            using var zip = ZipFile.OpenRead(archive);
            using var entry = zip.GetEntry(ModelDescription.FileName)?.Open() ?? Stream.Null;
            using var reader = XmlReader.Create(entry);
            reader.MoveToContent();
            return reader.GetAttribute("generationTool")?.StartsWith("EmbeddedObserver ", StringComparison.Ordinal) ?? false;
        }
        catch (Exception failure)
            when (failure is IOException or InvalidDataException or XmlException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void Pack(Stream stream, Dictionary<string, byte[]> entries)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (name, bytes) in entries)
        {
            var entry = zip.CreateEntry(name);
            entry.LastWriteTime = NoDate;
            using var content = entry.Open();
            content.Write(bytes);
        }
    }

    /// <returns>The shared library; null without a compiler.</returns>
    private static byte[]? Compile(IReadOnlyDictionary<string, string> files, string library)
    {
        var folder = Directory.CreateTempSubdirectory("eobs-fmu-");
        try
        {
            GeneratedFolder.Write(folder.FullName, files);
            string[] arguments =
            [
                "-std=c99", "-O2", "-ffp-contract=off", "-shared", "-fPIC", "-fvisibility=hidden",
                "-DFMI2_OVERRIDE_FUNCTION_PREFIX",
                .. files.Keys.Where(name => name.EndsWith(".c", StringComparison.Ordinal)), "-lm", "-o", library,
            ];
            using var compiler = StartCompiler(arguments, folder.FullName);
            if (compiler is null)
            {
                return null;
            }

            var errors = compiler.StandardError.ReadToEndAsync();
            if (!compiler.WaitForExit(CompileTimeout))
            {
                compiler.Kill(entireProcessTree: true);
                compiler.WaitForExit();
            }

            var path = Path.Combine(folder.FullName, library);
            return compiler.ExitCode == 0 && File.Exists(path)
                ? File.ReadAllBytes(path)
                : throw new InputException(
                    $"{compiler.StartInfo.FileName} could not build the FMU's binary; name another compiler in CC, " +
                    $"or set CC=none for sources alone\n{errors.Result}".TrimEnd());
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The compiler that CC names, or else the first of the usual ones that is installed.</summary>
    private static Process? StartCompiler(string[] arguments, string folder)
    {
        var chosen = (Environment.GetEnvironmentVariable("CC") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (chosen is ["none"])
        {
            return null;
        }

        foreach (var program in chosen.Length > 0 ? chosen[..1] : UsualCompilers)
        {
            try
            {
                return Process.Start(new ProcessStartInfo(program, [.. chosen.Skip(1), .. arguments])
                {
                    WorkingDirectory = folder,
                    RedirectStandardError = true,
                });
            }
            catch (Win32Exception failure) when (chosen.Length > 0)
            {
                throw new InputException($"{program}, which CC names, cannot be started; CC=none gives sources alone", failure);
            }
            catch (Win32Exception)
            {
                // It is not installed; the next may be.
            }
        }

        return null;
    }
}
