namespace EmbeddedObserver.Runtime.Observers;

/// <summary>The sizes of one agent's observer.</summary>
/// <param name="States">n.</param>
/// <param name="Outputs">m.</param>
/// <param name="Inputs">p; 0 for an agent without known inputs.</param>
/// <param name="Neighbours">The number of neighbour slots.</param>
/// <param name="DelaySteps">The link delay d.</param>
public readonly record struct ObserverShape(int States, int Outputs, int Inputs, int Neighbours, int DelaySteps)
{
    /// <summary>The number of values that one slot takes in <see cref="IObserver.Correct"/>: n + 2m.</summary>
    public int SlotLength => States + 2 * Outputs;
}
