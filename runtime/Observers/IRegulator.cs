namespace EmbeddedObserver.Runtime.Observers;

/// <summary>The control step, which the observer of a design with a <c>[controller]</c> table has as well.</summary>
public interface IRegulator
{
    /// <summary>
    /// Forms u = sat(u_ref + K_absolute (x̂ᵢ − r − oᵢ)[k] + K_relative Σⱼ ((x̄ᵢ − oᵢ) − (x̄ⱼ − oⱼ))[k − d]), with oᵢ the agent's
    /// offset. Call it between <see cref="IObserver.Correct"/> and <see cref="IObserver.Predict"/>.
    /// </summary>
    /// <param name="reference">
    /// The reference state r, then its input u_ref. Where r is missing, the model carries the last one forward; a missing
    /// u_ref is zero.
    /// </param>
    /// <param name="neighbours">What <see cref="IObserver.Correct"/> was given. A missing neighbour's term is left out.</param>
    /// <param name="command">Receives u.</param>
    /// <returns>
    /// False when the estimate is not valid or no reference has come yet; the command is then the design's fallback.
    /// </returns>
    bool Command(ReadOnlySpan<double> reference, ReadOnlySpan<double> neighbours, Span<double> command);
}
