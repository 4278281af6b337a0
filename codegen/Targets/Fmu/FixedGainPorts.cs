using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Targets.Fmu;

/// <summary>The inputs of a fixed-gain observer's FMU.</summary>
internal static class FixedGainPorts
{
    public static ObserverPorts Of(TargetJob job)
    {
        var spec = job.Design.Spec;
        var shape = new ObserverShape(
            spec.States.Count, job.Step.Outputs.Count, job.Step.Inputs.Count, spec.Graph.MaxDegree, spec.DelaySteps);
        return new ObserverPorts([.. Ports(job)], PacketCodec.MaxLength(shape), job.Fleet.MaxNeighbours);
    }

    private static IEnumerable<Port> Ports(TargetJob job)
    {
        var spec = job.Design.Spec;
        var outputs = Label.ListOf(spec.Agent.Outputs, [.. spec.Agent.Outputs.Select((_, output) => spec.UnitOfOutput(output))]);
        var y = Port.Input("y", "the outputs", PortType.Real, [.. outputs.Select(output => output.Under("y", "a sample"))]);
        yield return y;
        yield return y.NewFlags();
        if (job.Step.HasRelatives)
        {
            var z = new Port("z", "z_ij for each slot", PortType.Real, IsInput: true, job.Fleet.Slots * outputs.Length, Relative);
            yield return z;
            yield return z.NewFlags();
        }

        if (job.Step.Inputs.Count > 0)
        {
            var meaning = job.Step.Control is null ? "the input" : "the input, where it is not the command";
            var u = Port.Input(
                "u", "the inputs", PortType.Real, [.. Label.ListOf(spec.Inputs).Select(input => input.Under("u", meaning))]);
            yield return u;
            if (job.Step.Control is not null)
            {
                yield return u.NewFlags();
            }
        }

        Label? Relative(int agent, int place)
        {
            var neighbour = spec.Graph.Neighbours(agent).ElementAtOrDefault(place / outputs.Length);
            var meaning = $"a sample of this agent's output less agent {neighbour}'s";
            return neighbour == 0 ? null : outputs[place % outputs.Length].Under($"z{neighbour}", meaning);
        }
    }
}
