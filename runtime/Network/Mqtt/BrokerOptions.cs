using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>Where an MQTT broker is, and how to trust it and log in to it.</summary>
internal sealed record BrokerOptions(string Host, int Port, bool UseTls = false)
{
    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>The only roots that the broker's certificate may descend from; null for the system's.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    public SslStreamCertificateContext? ClientCertificate { get; init; }

    /// <summary>Reads mqtt://HOST[:PORT] or mqtts://HOST[:PORT].</summary>
    public static BrokerOptions Parse(string url)
    {
        if (url.Contains('@', StringComparison.Ordinal))
        {
            throw new NodeSetupException(
                "the broker's address must not hold a login; use --user with --password-file or EOBS_PASSWORD");
        }

        if (!Uri.TryCreate(url.Contains("://", StringComparison.Ordinal) ? url : $"mqtt://{url}", UriKind.Absolute, out var uri)
            || uri.Scheme is not ("mqtt" or "mqtts") || uri.Host.Length is 0 or > 253 || uri.Port == 0
            || uri.PathAndQuery is not ("/" or ""))
        {
            throw new NodeSetupException($"'{url}' is not a broker's address; write mqtt://HOST:PORT or mqtts://HOST:PORT");
        }

        var useTls = uri.Scheme == "mqtts";
        return new BrokerOptions(uri.IdnHost, uri.Port > 0 ? uri.Port : useTls ? 8883 : 1883, useTls);
    }

    /// <summary>The address alone, so that the password cannot reach a log.</summary>
    public override string ToString() =>
        $"{(UseTls ? "mqtts" : "mqtt")}://{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";
}
