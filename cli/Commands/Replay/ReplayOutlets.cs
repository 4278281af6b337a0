using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>Where the results of a replay or a fit go.</summary>
/// <param name="Output">What <c>-o</c> names: the estimates, or the fitted spec.</param>
/// <param name="Report">The page.</param>
/// <param name="Json">Whether the summary is JSON.</param>
internal sealed record ReplayOutlets(string? Output, string? Report, bool Json)
{
    public string? Output { get; } = Path.GetExtension(Output)?.ToUpperInvariant() is ".HTML" or ".HTM"
        ? throw new InputException($"{Output}: -o does not write a page; --report does")
        : Output;

    public string? Others { get; init; }

    public string? Samples { get; init; }

    /// <summary>All that is written, with "-" for standard output.</summary>
    public IEnumerable<string> Paths => new[] { Output, Others, Samples, Report }.OfType<string>();

    /// <summary>The files that are written.</summary>
    public IReadOnlyList<string> Files => [.. Paths.Where(path => !IsPrinted(path))];

    /// <summary>Standard error when a result takes standard output.</summary>
    public TextWriter Summary => Paths.Any(IsPrinted) ? Console.Error : Console.Out;

    /// <summary>Does some work on the stream of <c>-o</c>, whose file appears only if the work succeeds.</summary>
    public T WithOutput<T>(Func<Stream?, T> work) => With(Output, work);

    /// <summary>The same with all of a replay's tables.</summary>
    public T WithTables<T>(Func<ReplayStreams, T> replay) => With(Output, estimates =>
        With(Others, others => With(Samples, samples => replay(new ReplayStreams(estimates, others, samples)))));

    private static bool IsPrinted(string path) => path is "-" or "/dev/stdout";

    private static T With<T>(string? path, Func<Stream?, T> work)
    {
        if (path is null || IsPrinted(path))
        {
            using var output = path is null ? null : Console.OpenStandardOutput();
            return work(output);
        }

        var result = default(T);
        OutputFile.Write(path, stream => result = work(stream));
        return result!;
    }
}
