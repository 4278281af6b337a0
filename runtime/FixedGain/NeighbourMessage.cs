namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>A neighbour's message as one receiver sees it. It borrows the memory that it points to.</summary>
internal readonly ref struct NeighbourMessage
{
    public required int Sender { get; init; }

    public required uint Step { get; init; }

    /// <summary>The steps for which the sender's estimate has been converging.</summary>
    public required uint Age { get; init; }

    /// <summary>x̄ⱼ.</summary>
    public required ReadOnlySpan<double> Prediction { get; init; }

    /// <summary>eⱼ.</summary>
    public required ReadOnlySpan<double> Error { get; init; }

    /// <summary>zⱼᵢ, which the sender j took of the receiver i; NaN for none.</summary>
    public required ReadOnlySpan<double> Relative { get; init; }

    /// <summary>Sent again by a node that is still waiting for a neighbour of its own.</summary>
    public bool IsRepeat { get; init; }
}
