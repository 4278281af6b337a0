using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>Owns an agent's link, and keeps its retained status, its last will, its metrics and its log up to date.</summary>
internal sealed class StatusPublisher : IDisposable
{
    private const string DuplicateKey = "duplicate";

    private readonly Lock publishing = new();
    private readonly Lock logging = new();
    private readonly int agent;
    private readonly string topic;
    private readonly NodeOptions options;
    private readonly Func<NodeStatus> survey;
    private readonly Timer timer;
    private readonly string designName;
    private NodeMetrics? metrics;
    private Dictionary<string, string> logged = [];
    private long connectionsLogged;
    private bool ended;

    public StatusPublisher(
        AgentDefinition agent, NodeOptions options, IReadOnlyList<string> filters, MessageHandler handler,
        Func<NodeStatus> survey,
        Action? linkChanged = null)
    {
        (this.agent, designName, this.options, this.survey) = (agent.Agent, agent.DesignName, options, survey);
        topic = new Topics(agent.DesignName, agent.Agent).Status;
        timer = new Timer(_ => Log(Publish()));
        Link = new MqttLink(options.Broker, ClientId, filters, handler, options.RealTimePriority)
        {
            Will = (topic, new NodeStatus { Agent = agent.Agent }.ToJson()),
            Changed = () =>
            {
                var status = Publish();
                linkChanged?.Invoke();
                ThreadPool.QueueUserWorkItem(Log, status, preferLocal: false);
            },
        };
    }

    public MqttLink Link { get; }

    private string ClientId => $"eobs-{designName}-{agent}";

    public void Start()
    {
        metrics = new NodeMetrics(designName, agent, () => WithLinkProblems(survey()));
        Link.Start();

        // At a random phase, so that the many nodes of one process do not all report at once.
        var period = TimeSpan.FromSeconds(options.StatusPeriod);
        timer.Change(period * (0.25 + 0.75 * Random.Shared.NextDouble()), period);
    }

    public void Dispose()
    {
        timer.Dispose();
        Publish(isLast: true);
        Link.Dispose();
        metrics?.Dispose();
    }

    private NodeStatus? Publish(bool isLast = false)
    {
        lock (publishing)
        {
            if (ended)
            {
                return null;
            }

            ended = isLast;
            var status = WithLinkProblems(survey());
            if (status.Online)
            {
                Link.Publish(topic, StatusLimit.ToJson(status with { Online = !isLast }), retain: true);
            }

            return status;
        }
    }

    private NodeStatus WithLinkProblems(NodeStatus status)
    {
        var problems = new Dictionary<string, string>();
        if (Link.IsBeingEvicted)
        {
            problems[DuplicateKey] = $"the broker keeps dropping this node: another node probably runs as agent {agent} too, "
                + $"with the same client identifier {ClientId}";
        }

        if (Link.SubscriptionProblem is { } refusal)
        {
            problems["subscription"] = refusal;
        }

        return problems.Count == 0 ? status : status with { Problems = problems.Concat(status.Problems!).ToDictionary() };
    }

    /// <summary>A log that blocks holds up one pool thread, and neither the status nor the link.</summary>
    private void Log(NodeStatus? status)
    {
        if (options.Log is not { } log || status?.Problems is not { } current || !logging.TryEnter())
        {
            return;
        }

        try
        {
            // While two nodes push each other off, the coming and going would bury the line that explains it.
            var problems = current.ToDictionary();
            if (problems.ContainsKey(DuplicateKey))
            {
                problems.Remove("broker");
            }
            else if (status.Broker is { Connected: true } broker && broker.Connections > connectionsLogged)
            {
                connectionsLogged = broker.Connections;
                log($"agent {agent}: online at {options.Broker}");
            }

            foreach (var (key, text) in problems.Where(problem => !IsSame(logged.GetValueOrDefault(problem.Key), problem.Value)))
            {
                log($"agent {agent}: {text}{(key == "broker" ? "; trying again" : "")}");
            }

            foreach (var (_, text) in logged.Where(problem => problem.Key != "broker" && !problems.ContainsKey(problem.Key)))
            {
                log($"agent {agent}: no longer: {text}");
            }

            logged = problems;
        }
        finally
        {
            logging.Exit();
        }
    }

    /// <summary>A problem whose figures alone have changed is not news.</summary>
    private static bool IsSame(string? before, string now) =>
        before?.Where(char.IsLetter).SequenceEqual(now.Where(char.IsLetter)) ?? false;
}
