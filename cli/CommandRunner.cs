using System.Collections.Concurrent;
using System.CommandLine;
using System.Text;
using EmbeddedObserver.Cli.Commands;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime;

namespace EmbeddedObserver.Cli;

/// <summary>Runs a command line, and turns each expected failure into one message and an exit status.</summary>
internal static class CommandRunner
{
    public static async Task<int> RunAsync(RootCommand root, string[] arguments)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        ExampleHelp.AddTo(root);
        arguments = Spelling.Normalise(root, arguments);
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var mistake = Spelling.Mistake(root, arguments);
        if (mistake is not null || parsed.Errors.Count > 0)
        {
            var command = Spelling.CommandOf(root, arguments) is { } known ? $"eobs {known.Name}" : "eobs";
            mistake ??= string.Join(' ', parsed.Errors.Select(error => error.Message));
            return Fail(ExitCode.BadInput, $"{mistake} See '{command} --help'.");
        }

        // A command may design one spec several times.
        var warned = new ConcurrentDictionary<string, bool>();
        ObserverDesign.Warned += warning =>
        {
            if (warned.TryAdd(warning, true))
            {
                Console.Error.WriteLine($"eobs: warning: {warning}");
            }
        };
        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(10),
            });
        }
        catch (DesignException failure)
        {
            return Fail(ExitCode.No, failure.Message);
        }
        catch (Exception failure)
            when (failure is InputException or NodeSetupException or IOException or UnauthorizedAccessException)
        {
            return Fail(ExitCode.BadInput, failure.Message);
        }
        catch (OperationCanceledException)
        {
            return Fail(ExitCode.Interrupted, "interrupted");
        }
    }

    private static int Fail(int exitCode, string message)
    {
        Console.Error.WriteLine($"eobs: {message}");
        return exitCode;
    }
}
