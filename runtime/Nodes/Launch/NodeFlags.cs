namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>One setting of a node. In a config file its key is the name with underscores.</summary>
/// <param name="Name">Without the leading dashes.</param>
/// <param name="Value">What stands for its value in the help.</param>
/// <param name="Help">One sentence.</param>
internal sealed record NodeFlag(string Name, string Value, string Help)
{
    public string Key => Name.Replace('-', '_');

    public override string ToString() => $"--{Name}";
}

/// <summary>The flags of <c>eobs node</c>, <c>eobs bridge</c> and a generated node program.</summary>
internal static class NodeFlags
{
    public static readonly NodeFlag Agent = new(
        "agent", "I",
        "The agent to run, from 1. A list such as 1,3-5 runs several; {i} in a path or user name is then each one's number.");

    public static readonly NodeFlag Config = new(
        "config", "FILE", "A JSON file of these settings and of mapped sensors. Flags override it.");

    public static readonly NodeFlag Broker = new("broker", "URL", "mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS.");

    public static readonly NodeFlag User = new(
        "user", "NAME", "The login. Its password comes from --password-file or EOBS_PASSWORD.");

    public static readonly NodeFlag PasswordFile = new("password-file", "FILE", "A file whose first line is the password.");

    public static readonly NodeFlag CaFile = new(
        "ca-file", "FILE", "The authority (PEM) that signed the broker's certificate. Default: the system's.");

    public static readonly NodeFlag CertFile = new("cert-file", "FILE", "This client's certificate (PEM).");

    public static readonly NodeFlag KeyFile = new(
        "key-file", "FILE", "Its private key (PEM), unless the certificate's file holds it.");

    public static readonly NodeFlag Sensor = new(
        "sensor", "SOURCE",
        "mqtt (the default), mqtt:TOPIC, serial:PATH[?baud=115200&format=frame|csv|nmea|slcan] or can:INTERFACE. " +
        "May be repeated.");

    public static readonly NodeFlag Clock = new(
        "clock", "system|sensor", "system (the default) steps in real time; sensor takes step round(time / h) with each sample.");

    public static readonly NodeFlag Deadline = new(
        "deadline", "SECONDS", "How long a step waits for neighbours. Default: half a step, or 1 s under the sensor clock.");

    public static readonly NodeFlag AbsentAfter = new(
        "absent-after", "N", "Stop waiting for a neighbour after it has missed N deadlines in a row. Default: 3.");

    public static readonly NodeFlag Latency = new(
        "latency", "SECONDS", "How long a step waits for stamped samples. Default: 0, or half a step under the sensor clock.");

    public static readonly NodeFlag InputHold = new(
        "input-hold", "SECONDS", "How long an input u stays in force without a newer one. Default: 0.");

    public static readonly NodeFlag Record = new("record", "FILE", "Write everything received to a file that eobs replay reads.");

    public static readonly NodeFlag Spin = new(
        "spin", "SECONDS", "Spin for this long before each step instead of sleeping, such as 0.0002.");

    public static readonly NodeFlag RealTime = new("real-time-priority", "1-99", "Run under SCHED_FIFO at this priority.");

    public static readonly NodeFlag StatusPeriod = new(
        "status-period", "SECONDS", "How often the status is published. Default: 1.");

    /// <summary>Those that any client of the broker needs.</summary>
    public static IReadOnlyList<NodeFlag> Connection { get; } = [Broker, User, PasswordFile, CaFile, CertFile, KeyFile];

    public static IReadOnlyList<NodeFlag> All { get; } =
        [Agent, Config, .. Connection, Sensor, Clock, Deadline, AbsentAfter, Latency, InputHold, Record, Spin, RealTime,
            StatusPeriod];
}
