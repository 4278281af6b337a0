using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Nodes.Launch;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime;

/// <summary>The whole of a stand-alone node program, with the flags of <c>eobs node</c>.</summary>
public static class NodeProgram
{
    /// <summary>Runs the agents that the flags name until SIGTERM or Ctrl-C.</summary>
    /// <param name="arguments">The command line, such as <c>--agent 2 --broker mqtt://localhost:1883</c>.</param>
    /// <param name="create">
    /// Makes an agent's observer. It throws <see cref="ArgumentOutOfRangeException"/> for an agent that the program does not
    /// have.
    /// </param>
    /// <param name="defaultAgent">The agent to run when none is named; null when one must be.</param>
    /// <returns>The exit status: 0, or 2 after a message on standard error when the flags or files cannot be used.</returns>
    public static int Run(
        string[] arguments, Func<int, (IObserver Observer, AgentDefinition Definition)> create, int? defaultAgent = null) =>
        Host(arguments, defaultAgent, agent =>
        {
            var (observer, definition) = create(agent);
            return new FixedGainCode(definition, observer.Shape, () => observer);
        });

    /// <summary>The same for the agents of a Kalman design.</summary>
    /// <inheritdoc cref="Run"/>
    public static int RunKalman(
        string[] arguments, Func<int, (IKalmanObserver Observer, KalmanAgentDefinition Definition)> create,
        int? defaultAgent = null) =>
        Host(arguments, defaultAgent, agent =>
        {
            var (observer, definition) = create(agent);
            return new KalmanCode(definition, observer.Shape, () => observer);
        });

    private static int Host(string[] arguments, int? defaultAgent, Func<int, AgentCode> create)
    {
        var name = AppDomain.CurrentDomain.FriendlyName;
        if (arguments.Any(argument => argument is "--help" or "-h") || (arguments is [] && defaultAgent is null))
        {
            Console.WriteLine($"Runs an agent's observer as a node.\n\nUsage: {name} --agent I --broker URL [options]\n");
            foreach (var flag in NodeFlags.All)
            {
                Console.WriteLine($"  {flag} {flag.Value}\n      {flag.Help}");
            }

            return 0;
        }

        try
        {
            var settings = new NodeSettings(Flags(arguments), defaultAgent);
            NodeHost.Run(
                settings, (agent, options) => CodeOf(create, agent).CreateNode(options),
                line => Console.Error.WriteLine($"{name}: {line}"));
            return 0;
        }
        catch (NodeSetupException failure)
        {
            Console.Error.WriteLine($"{name}: {failure.Message}");
            return 2;
        }
    }

    internal static IEnumerable<(NodeFlag Flag, string Value)> Flags(string[] arguments)
    {
        for (var index = 0; index < arguments.Length; index++)
        {
            var parts = arguments[index].Split('=', 2);
            var flag = NodeFlags.All.FirstOrDefault(flag => flag.ToString() == parts[0])
                ?? throw new NodeSetupException($"'{parts[0]}' is not a flag; see --help");
            yield return (flag, parts.Length == 2 ? parts[1]
                : ++index < arguments.Length ? arguments[index]
                : throw new NodeSetupException($"{flag} needs a value: {flag.Value}"));
        }
    }

    private static AgentCode CodeOf(Func<int, AgentCode> create, int agent)
    {
        try
        {
            return create(agent);
        }
        catch (ArgumentOutOfRangeException failure)
        {
            throw new NodeSetupException($"{NodeFlags.Agent}: this program has no agent {agent}", failure);
        }
    }
}
