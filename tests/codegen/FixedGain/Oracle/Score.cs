namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>An alarm that is raised when a count reaches its limit, and ends when half as much has been taken off.</summary>
internal sealed class Score(int limit)
{
    private int count;

    public bool IsRaised => count >= limit;

    public void Add(int amount)
    {
        var wasRaised = IsRaised;
        count = Math.Max(count + amount, 0);
        if (amount > 0 && IsRaised)
        {
            count = limit * 3 / 2;
        }
        else if (wasRaised && !IsRaised)
        {
            count = 0;
        }
    }

    public void AddPeriod(int period, int longest) => Add(period <= longest ? -1 : period <= 2 * longest ? 2 : 5);

    public void Clear() => count = 0;
}
