namespace EmbeddedObserver.Codegen.FixedGain.Equations;

/// <summary>One row of a matrix product.</summary>
/// <param name="Signal">What the row computes.</param>
/// <param name="Sum">The row's terms.</param>
/// <param name="IsIncrement">
/// Whether the sum is added to the signal's present value. Small terms are then added to each other first, and a position far
/// from the origin is rounded once.
/// </param>
internal sealed record Equation(Signal Signal, Sum Sum, bool IsIncrement);
