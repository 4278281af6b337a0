namespace EmbeddedObserver.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>The answer is no: there is no stable design, or an expectation failed.</summary>
    public const int No = 1;

    public const int BadInput = 2;

    /// <summary>128 + SIGINT, as a shell reports it.</summary>
    public const int Interrupted = 130;
}
