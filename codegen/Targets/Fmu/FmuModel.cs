using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

/// <summary>One scalar variable of an FMU.</summary>
internal sealed record FmuVariable(Label Label, int Reference, PortType Type, bool IsInput);

/// <summary>What an observer brings to its FMU.</summary>
/// <param name="Ports">Those that only this observer has.</param>
/// <param name="MessageBytes">The longest message of any agent, as a packet.</param>
/// <param name="Senders">From how many agents the FMU of one agent takes messages.</param>
internal sealed record ObserverPorts(IReadOnlyList<Port> Ports, int MessageBytes, int Senders)
{
    /// <summary>For the observer's own templates.</summary>
    public object Variables { get; init; } = new { };
}

/// <summary>The agents of an FMU and their ports, inputs first.</summary>
internal sealed class FmuModel
{
    private const int MostValues = 2_000_000;

    private readonly int firstAgent;

    public FmuModel(FleetSpec spec, int? onlyAgent, bool hasController, ObserverPorts observer)
    {
        firstAgent = onlyAgent ?? 1;
        IsOneAgent = onlyAgent is not null;
        FleetSize = IsOneAgent ? 1 : spec.Graph.Agents;
        MessageWords = IsOneAgent && observer.Senders > 0 ? (observer.MessageBytes + 3) / 4 : 0;
        Port[] ports = [.. SharedPorts(spec, hasController), .. observer.Ports, .. MessagePorts(observer.Senders)];
        Ports = [.. ports.OrderByDescending(port => port.IsInput)];
        PortCount = Ports.Sum(port => port.Length);
        if ((long)PortCount * FleetSize > MostValues)
        {
            throw new InputException(
                $"{spec.Source}: the FMU would have more than {MostValues:N0} values; choose one agent with --agent");
        }
    }

    public bool IsOneAgent { get; }

    public int FleetSize { get; }

    /// <summary>The 32-bit words of a message on the ports; 0 where no message leaves the FMU.</summary>
    public int MessageWords { get; }

    public IReadOnlyList<Port> Ports { get; }

    /// <summary>The values of all ports of one agent.</summary>
    public int PortCount { get; }

    /// <summary>For each of those, the first letter of its type as a literal in C, in upper case for an input.</summary>
    public IReadOnlyList<string> PortTypes =>
    [
        .. from port in Ports
           let letter = $"'{port.Type.ToString()[0]}'"
           from literal in Enumerable.Repeat(port.IsInput ? letter : letter.ToLowerInvariant(), port.Length)
           select literal,
    ];

    public IEnumerable<FmuVariable> Variables()
    {
        var reference = 0;
        foreach (var agent in Enumerable.Range(firstAgent, FleetSize))
        {
            foreach (var port in Ports)
            {
                for (var place = 0; place < port.Length; place++, reference++)
                {
                    if (port.LabelOf(agent, place) is { } label)
                    {
                        var name = IsOneAgent ? label.Name : $"agent{agent}.{label.Name}";
                        yield return new FmuVariable(label with { Name = name }, reference, port.Type, port.IsInput);
                    }
                }
            }
        }
    }

    /// <summary>The C takes <c>time</c> for the first output.</summary>
    private static IEnumerable<Port> SharedPorts(FleetSpec spec, bool hasController)
    {
        yield return Port.Input(
            "off", "whether it is switched off", PortType.Boolean, new Label("off", "switches the agent off; it forgets all"));
        yield return Port.Output(
            "time", "of the last step", PortType.Real, new Label("estimate_time", "the time that the outputs are for", "s"));
        yield return Port.Output(
            "estimate", "the states", PortType.Real,
            [.. Label.ListOf(spec.States, spec.Units).Select(state => state.Under("estimate", "the estimate"))]);
        yield return Port.Output(
            "is_valid", "whether to rely on them", PortType.Boolean, new Label("valid", "whether the estimate may be relied on"));
        if (hasController)
        {
            var inputs = Label.ListOf(spec.Inputs);
            yield return Port.Input(
                "reference", "r, then u_ref", PortType.Real,
                [
                    .. Label.ListOf(spec.States, spec.Units).Select(state => state.Under("r", "the reference")),
                    .. inputs.Select(input => input.Under("u_ref", "the reference's input")),
                ]);
            yield return Port.Input(
                "reference_is_new", "for both", PortType.Boolean, new Label("new.reference", "whether r and u_ref are new"));
            yield return Port.Output(
                "command", "the inputs", PortType.Real, [.. inputs.Select(input => input.Under("command", "the command"))]);
            yield return Port.Output(
                "command_is_valid", "false for the fallback", PortType.Boolean,
                new Label("command_valid", "false while the command is the design's fallback"));
        }
    }

    private IEnumerable<Port> MessagePorts(int senders)
    {
        if (MessageWords > 0)
        {
            yield return Port.Output("message", "a packet", PortType.Integer, [.. Words("message", "the agent's message")]);
            yield return Port.Input(
                "received", "a packet from each sender", PortType.Integer,
                [.. Enumerable.Range(1, senders).SelectMany(sender => Words($"received{sender}", "another agent's message"))]);
        }
    }

    private IEnumerable<Label> Words(string name, string meaning) => Enumerable.Range(1, 1 + MessageWords)
        .Select(word => new Label($"{name}[{word}]", word == 1 ? $"the bytes in {meaning}" : $"four bytes of {meaning}"));
}
