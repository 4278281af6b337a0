using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>Runs the agents of one process until SIGTERM or Ctrl-C.</summary>
internal static class NodeHost
{
    /// <param name="settings">Which agents, and how.</param>
    /// <param name="create">Makes one of them.</param>
    /// <param name="log">Takes each problem as it begins and ends.</param>
    public static void Run(NodeSettings settings, Func<int, NodeOptions, IHosted> create, Action<string> log)
    {
        var options = settings.Agents()
            .Select(agent => (Agent: agent, Options: settings.OptionsFor(agent) with { Log = log })).ToList();
        List<IHosted> hosted = [];
        try
        {
            options.ForEach(each => hosted.Add(create(each.Agent, each.Options)));

            // Designing and compiling leave garbage behind, which is better collected now than during a step.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            using var termination = new Termination();
            hosted.ForEach(node => node.Start());
            termination.Wait(Timeout.InfiniteTimeSpan);
        }
        finally
        {
            End(hosted);
        }
    }

    /// <summary>Side by side, because each may have to give up on a stuck broker or disk.</summary>
    public static void End(IReadOnlyList<IHosted> hosted)
    {
        var until = Monotonic.Now + 0.8;
        foreach (var node in hosted)
        {
            node.Stop();
        }

        var closers = hosted.Select(node => new Worker("eobs end", 0, node.Dispose)).ToList();
        closers.ForEach(closer => closer.Start());
        closers.ForEach(closer => closer.Join(Math.Max(0, until - Monotonic.Now)));
    }
}
