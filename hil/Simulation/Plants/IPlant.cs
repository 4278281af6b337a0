using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Simulation.Plants;

/// <summary>Makes the true states of a fleet. A step is <see cref="Plan"/>, then <see cref="Advance"/>.</summary>
internal interface IPlant
{
    /// <summary>The state of each agent at this step, in the design's coordinates; NaN where it is not known.</summary>
    AgentTable Truth { get; }

    /// <summary>
    /// Works out the inputs that the plant's own drivers choose at this time, and the reference of a closed loop.
    /// </summary>
    /// <param name="time">In seconds from the start.</param>
    /// <param name="inputs">Receives the inputs, which a closed loop then replaces with its commands.</param>
    /// <param name="reference">Receives r, then u_ref; empty in an open loop.</param>
    void Plan(double time, AgentTable inputs, Span<double> reference);

    /// <summary>Moves on by one sample time.</summary>
    /// <param name="commands">The inputs of a closed loop; null to apply the planned ones.</param>
    void Advance(AgentTable? commands);
}
