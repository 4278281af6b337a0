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
        var parsed =
            root.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            var command = parsed.CommandResult.Command == root ? "eobs" : $"eobs {parsed.CommandResult.Command.Name}";
            return Fail(
                ExitCode.BadInput, $"{string.Join(' ', parsed.Errors.Select(error => error.Message))} See '{command} --help'.");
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
