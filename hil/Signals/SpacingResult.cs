namespace EmbeddedObserver.Hil.Signals;

/// <summary>How a controlled line held its formation.</summary>
/// <param name="Name">What the regulator was fed from: "true states".</param>
/// <param name="SmallestGap">Bumper to bumper, in metres, over the whole run; a collision when it is not positive.</param>
/// <param name="Errors">The true gap less the wanted one, for vehicles 2 to N.</param>
internal sealed record SpacingResult(string Name, double SmallestGap, IReadOnlyList<ErrorSummary> Errors);
