using System.Net.Sockets;
using System.Security.Authentication;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Network.Mqtt;

/// <summary>How far a connection has come.</summary>
internal enum LinkStage
{
    Connecting,
    LoggingIn,
    Subscribing,
    Ready,
}

/// <summary>The broker has answered the login, with a no.</summary>
internal sealed class LoginRefusedException(string message) : IOException(message);

/// <summary>
/// Says why a connection failed. A broker that turns a client away mostly just hangs up, so the stage must tell the cause.
/// </summary>
internal static class LinkFailures
{
    public static bool IsLinkFailure(Exception failure) => failure is IOException or SocketException or AuthenticationException
        or ObjectDisposedException or InvalidOperationException;

    public static bool IsTimeout(Exception failure) => failure.GetBaseException()
        is SocketException { SocketErrorCode: SocketError.TimedOut or SocketError.WouldBlock or SocketError.InProgress };

    /// <param name="failure">What was thrown.</param>
    /// <param name="stage">When.</param>
    /// <param name="broker">Where to.</param>
    /// <param name="unanswered">The filters that were being asked for, if any.</param>
    public static string Describe(Exception failure, LinkStage stage, BrokerOptions broker, string? unanswered)
    {
        var cause = CauseOf(failure);
        if (failure is LoginRefusedException or SocketException || IsTimeout(failure))
        {
            return cause;
        }

        var isDistrusted = failure is AuthenticationException && cause.Contains("certificate", StringComparison.Ordinal);
        return stage switch
        {
            LinkStage.Connecting when IsAlert(failure) => $"TLS failed: {ClientRejected(broker)} ({cause})",
            LinkStage.Connecting when isDistrusted => $"TLS failed: {cause}{TrustHint(broker, cause)}",
            LinkStage.Connecting => $"TLS failed: {cause.TrimEnd('.')}; if this port has no TLS, write mqtt://",
            LinkStage.LoggingIn when !broker.UseTls => $"{cause}; if this port has TLS, write mqtts://",
            LinkStage.LoggingIn when cause != MqttConnection.NotMqtt => $"TLS failed: {ClientRejected(broker)} ({cause})",
            LinkStage.Subscribing when unanswered is not null =>
                $"{cause} on the subscription to {unanswered}; check its access list",
            _ => cause,
        };
    }

    private static string CauseOf(Exception failure) => failure.GetBaseException() switch
    {
        _ when IsTimeout(failure) => "the broker does not answer",
        SocketException { SocketErrorCode: SocketError.ConnectionReset or SocketError.Shutdown } => MqttConnection.Closed,
        SocketException socket => new SocketException((int)socket.SocketErrorCode).Message,

        // OpenSSL writes "error:0A000418:SSL routines::tlsv1 alert unknown ca".
        var cause when cause.Message.StartsWith("error:", StringComparison.Ordinal) => cause.Message.Split(':')[^1],
        var cause => cause.Message,
    };

    /// <summary>Under TLS 1.2 the broker's verdict on the client comes in the handshake, and under 1.3 after it.</summary>
    private static bool IsAlert(Exception failure) => CauseOf(failure) is var cause
        && cause.Contains("alert", StringComparison.OrdinalIgnoreCase)
        && !cause.Contains("version", StringComparison.OrdinalIgnoreCase);

    private static string TrustHint(BrokerOptions broker, string cause) =>
        cause.Contains("NameMismatch", StringComparison.Ordinal) ? $"; the broker's certificate must name {broker.Host}"
        : cause.Contains("NotTimeValid", StringComparison.Ordinal) ? "; it has expired, or this computer's clock is wrong"
        : "; --ca-file must hold the authority that signed the broker's certificate";

    private static string ClientRejected(BrokerOptions broker)
    {
        if (broker.ClientCertificate?.TargetCertificate is not { } certificate)
        {
            return "the broker seems to demand a client certificate; give --cert-file and --key-file";
        }

        var rejected = $"the broker rejected the client certificate {certificate.Subject}";
        var from = certificate.NotBefore.ToUniversalTime();
        var until = certificate.NotAfter.ToUniversalTime();
        return DateTime.UtcNow < from || DateTime.UtcNow > until
            ? Invariant($"{rejected}, which is valid only from {from:yyyy-MM-dd HH:mm} to {until:yyyy-MM-dd HH:mm} UTC")
            : $"{rejected}; check that it trusts the issuer, {certificate.Issuer}";
    }
}
