using EmbeddedObserver.Files;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>Where a replay's results go.</summary>
internal sealed record ReplayOutlets(string? Estimates, string? Report, bool Json)
{
    public bool EstimatesArePrinted => Estimates is "-" or "/dev/stdout";

    /// <summary>Standard error when the estimates take standard output.</summary>
    public TextWriter Summary => EstimatesArePrinted ? Console.Error : Console.Out;

    /// <summary>Runs a replay on the stream of the estimates' file, which appears only if the replay succeeds.</summary>
    public T WithEstimates<T>(Func<Stream?, T> replay)
    {
        if (Estimates is null || EstimatesArePrinted)
        {
            using var output = EstimatesArePrinted ? Console.OpenStandardOutput() : null;
            return replay(output);
        }

        var result = default(T);
        OutputFile.Write(Estimates, stream => result = replay(stream));
        return result!;
    }
}
