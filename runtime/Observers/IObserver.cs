namespace EmbeddedObserver.Runtime.Observers;

/// <summary>
/// One agent's generated observer. A step is <see cref="Measure"/>, <see cref="Correct"/> and <see cref="Predict"/>, in that
/// order and on one thread; none of them allocates. A value that is not finite is a missing one, and its term is left out.
/// Neighbours occupy slots in ascending order of their numbers.
/// </summary>
public interface IObserver
{
    /// <summary>The sizes of every span below.</summary>
    ObserverShape Shape { get; }

    /// <summary>Whether there is an estimate: from the start with <c>agent.x0</c>, or else from the first valid sample.</summary>
    bool HasEstimate { get; }

    /// <summary>Bit o is set when the gate rejected output o in this step.</summary>
    uint GatedOutputs { get; }

    /// <summary>
    /// Bit o is set when this step set the state from output o: at its first sample, or to recover from the gate.
    /// </summary>
    uint RestartedOutputs { get; }

    /// <summary>Returns to the state before the first step.</summary>
    void Reset();

    /// <summary>Forms this step's output error e = y − C x̄, and what the neighbours are to be told.</summary>
    /// <param name="y">The sample, one value per output.</param>
    /// <param name="z">The relative samples zᵢⱼ taken by this agent, one value per slot and output.</param>
    /// <param name="prediction">Receives x̄; NaN while there is no estimate.</param>
    /// <param name="outputError">Receives e; NaN where the output is missing or gated.</param>
    void Measure(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> prediction, Span<double> outputError);

    /// <summary>Forms the estimate x̂ of step k.</summary>
    /// <param name="neighbours">
    /// Per slot, what that neighbour j sent for step k − d: x̄ⱼ, then eⱼ, then its zⱼᵢ for this agent. All NaN for a missing
    /// message.
    /// </param>
    /// <param name="estimate">Receives x̂; NaN while there is no estimate.</param>
    void Correct(ReadOnlySpan<double> neighbours, Span<double> estimate);

    /// <summary>Forms the next step's prediction x̄ = F x̂ + G u.</summary>
    /// <param name="u">The input applied from this step to the next.</param>
    void Predict(ReadOnlySpan<double> u);

    /// <summary>This step's y − C x̄ before the gate; NaN where the output is missing.</summary>
    double Innovation(int output);

    /// <summary>Bit o is set when the gate rejected a term of output o from this slot in this step.</summary>
    uint GatedNeighbourOutputs(int slot);
}
