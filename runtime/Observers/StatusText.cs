namespace EmbeddedObserver.Runtime.Observers;

/// <summary>Why an estimate is not valid, in the words that the node and replay both use.</summary>
internal static class StatusText
{
    private const string Kalman = "design with method = \"kalman\"";

    /// <summary>A node's problem; null for a valid estimate.</summary>
    public static string? Problem(EstimateStatus status, uint outputs, IReadOnlyList<string> names) =>
        status == EstimateStatus.Valid
            ? null
            : $"the estimate is not valid: {Cause(status, outputs, names)}{(Remedy(status) is { } remedy ? $". {remedy}" : "")}";

    /// <param name="status">Any but valid.</param>
    /// <param name="outputs">The mask of the outputs that are the cause; 0 where that is not known.</param>
    /// <param name="names">The names of all outputs.</param>
    public static string Cause(EstimateStatus status, uint outputs, IReadOnlyList<string> names)
    {
        var named = string.Join(" and ", names.Where((_, output) => names.Count == 1 || ((outputs >> output) & 1) != 0));
        var subject = named.Length > 0 ? named : "an output";
        return status switch
        {
            EstimateStatus.NotStarted => $"no sample of {subject} has come, and no other output shows what it measures",
            EstimateStatus.Blind => "no sample has corrected it for too long",
            EstimateStatus.OutputLost => $"the samples of {subject} have been lost for longer than the certificate allows",
            EstimateStatus.SensorSlow => $"the sensor of {subject} is slower than the certificate allows",
            EstimateStatus.RelativeSlow => $"a relative sensor of {subject} is slower than the certificate allows",
            EstimateStatus.FarFromSamples => $"the samples of {subject} stay far from it",
            _ => "its observer gives a cause that this release does not know",
        };
    }

    /// <summary>What the user can do about it; null where only the return of the samples helps.</summary>
    public static string? Remedy(EstimateStatus status) => status switch
    {
        EstimateStatus.OutputLost => $"Fixed gains count on that output; {Kalman}, which does without it",
        EstimateStatus.SensorSlow or EstimateStatus.RelativeSlow =>
            $"Fixed gains count on a sample in most steps; lengthen design.sample_time, or {Kalman}, which takes any rate",
        EstimateStatus.FarFromSamples =>
            $"Check the units, the noise figures and x0; for a slow sensor, an angle or a changing accuracy, {Kalman}",
        _ => null,
    };
}
