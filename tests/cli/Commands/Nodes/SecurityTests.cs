using System.Globalization;
using System.Net;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>Mosquitto runs the files of <c>eobs mosquitto</c> as they are, with certificates made for the test.</summary>
[SupportedOSPlatform("linux")]
public sealed class SecurityTests : IDisposable
{
    private readonly Bench bench = Bench.WithMosquitto(() => TestFleet.Platoon, running: false);

    private string Url => $"mqtts://127.0.0.1:{bench.Broker.Port}";

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Over_TLS_with_passwords_a_wrong_login_an_unknown_authority_and_a_forged_topic_are_refused()
    {
        StartBroker();
        Authority("other");
        var secret = File.ReadAllText(bench.Folder.PathOf("broker/secrets/agent1.password")).Trim();
        var node = bench.Keep(new EobsProcess(
            bench.Folder, ["node", "design.json", "--agent", "1", "--broker", Url, "--ca-file", "ca.crt", "--user", "agent1",
            "--clock", "sensor", "--deadline", "0"], secret));
        var (watch, agent2, sensor1) = (Client(Login("watch")), Client(Login("agent2")), Client(Login("sensor1")));
        watch.AwaitOnline(1);

        // The broker passes on one client's messages in order, so the forgeries would have come before the last message.
        Array.ForEach([watch.TopicsOf(1).Error, watch.TopicsOf(1).Sensor, watch.TopicsOf(1).Command, watch.TopicsOf(2).Error],
            topic => agent2.Send(topic, "{}"u8));
        Eventually.True(() => !watch.On(watch.TopicsOf(2).Error).IsEmpty);
        Assert.Empty(new[] { watch.TopicsOf(1).Error, watch.TopicsOf(1).Sensor, watch.TopicsOf(1).Command }.SelectMany(watch.On));
        sensor1.Send(watch.TopicsOf(1).Sensor, """{"time": 0, "y": [42]}"""u8);
        Assert.Equal(42, watch.States(1, 1)[0][0]);

        Assert.EndsWith(
            "refused the login (not authorised)", Refusal(Login("agent3") with { Password = secret }), StringComparison.Ordinal);
        Assert.EndsWith("refused the login (not authorised)", Refusal(Options("--ca-file", "ca.crt")), StringComparison.Ordinal);
        Assert.Contains("TLS failed", Refusal(Login("agent3") with { Authorities = null }), StringComparison.Ordinal);
        Assert.Contains("TLS failed", Refusal(
            Login("agent3") with { Authorities = Options("--ca-file", "other.crt").Authorities }), StringComparison.Ordinal);
        Assert.Contains("NameMismatch", Refusal(Login("agent3") with { Host = "localhost" }), StringComparison.Ordinal);
        Assert.Equal(0, node.Terminate());
        Assert.DoesNotContain(secret, node.Log, StringComparison.Ordinal);
        Assert.All(["secrets/agent1.password", "passwords", "acl"], file => Assert.Equal(
            UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(bench.Folder.PathOf($"broker/{file}"))));
    }

    [Fact]
    public void A_client_certificate_is_the_login_and_one_of_another_authority_is_refused()
    {
        using var authority = StartBroker("--client-ca-file", "ca.crt");
        using var other = Authority("other");
        Array.ForEach(["watch", "agent1"], name => Issue(authority, name));
        Issue(other, "agent2");
        var watch = Client(Certified("watch"));
        var options = bench.Alone with { Broker = Certified("agent1") };
        bench.Keep(
            FixedGainCode.CreateNode(bench.Fleet.Compiled.CreateObserver(1), bench.Fleet.Compiled.Describe(1), options)).Start();

        watch.AwaitOnline(1);
        Assert.Contains(
            "rejected the client certificate CN=agent2; check that it trusts the issuer, CN=other", Refusal(Certified("agent2")),
            StringComparison.Ordinal);
        Assert.Contains("give --cert-file and --key-file", Refusal(Options("--ca-file", "ca.crt")), StringComparison.Ordinal);
        Assert.EndsWith("write mqtts://", Refusal(Options() with { UseTls = false }), StringComparison.Ordinal);

        BrokerOptions Certified(string name) =>
            Options("--ca-file", "ca.crt", "--cert-file", $"{name}.crt", "--key-file", $"{name}.key");
    }

    [Theory]
    [InlineData("locked.key", "the private key is encrypted")]
    [InlineData("agent2.key", "is not the RSA or EC key of the certificate CN=agent1")]
    [InlineData("agent1.crt", "holds no PEM private key")]
    public void A_key_that_cannot_be_used_is_refused_with_its_cause(string file, string cause)
    {
        using var authority = Authority("ca");
        Issue(authority, "agent1");
        Issue(authority, "agent2");
        using var key = ECDsa.Create();
        key.ImportFromPem(File.ReadAllText(bench.Folder.PathOf("agent1.key")));
        var cipher = new PbeParameters(PbeEncryptionAlgorithm.Aes256Cbc, HashAlgorithmName.SHA256, 1);
        bench.Folder.Write("locked.key", key.ExportEncryptedPkcs8PrivateKeyPem("phrase", cipher));

        var refusal = Assert.Throws<NodeSetupException>(() => Options("--cert-file", "agent1.crt", "--key-file", file));
        Assert.Contains($"{file}: {cause}", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TLS_to_a_plain_port_says_to_write_mqtt()
    {
        bench.Broker.Start();
        Assert.EndsWith("write mqtt://", Refusal(Options()), StringComparison.Ordinal);
    }

    [Fact]
    public void Two_nodes_with_one_agent_number_say_so()
    {
        bench.Broker.Start();
        bench.Start(1, bench.Alone);
        bench.Start(1, bench.Alone);
        var status = bench.Probe.AwaitStatus(1, status => status.Problems?.ContainsKey("duplicate") == true);
        Assert.Contains("another node probably runs as agent 1", status.Problems!["duplicate"], StringComparison.Ordinal);
    }

    private X509Certificate2 StartBroker(params string[] flags)
    {
        var authority = Authority("ca");
        Issue(authority, "broker");

        // Started by root, Mosquitto reads its files as a user of its own.
        File.SetUnixFileMode(bench.Folder.Root, File.GetUnixFileMode(bench.Folder.Root) | UnixFileMode.OtherExecute);
        bench.Probe.Dispose();
        var port = bench.Broker.Port.ToString(CultureInfo.InvariantCulture);
        var written = Eobs.Run(
            bench.Folder, ["mosquitto", bench.Fleet.Save(bench.Folder), "-o", "broker", "--port", port, "--cert-file",
            "broker.crt", "--key-file", "broker.key", .. flags]);
        Assert.True(written.ExitCode == 0, written.ToString());
        bench.Broker.Start(bench.Folder.PathOf("broker/mosquitto.conf"));
        return authority;
    }

    private BrokerOptions Options(params string[] flags) => new NodeSettings(NodeProgram.Flags(
        ["--broker", Url,
        .. flags.Select(flag => flag.Contains('.', StringComparison.Ordinal) ? bench.Folder.PathOf(flag) : flag)])).BrokerFor(0);

    private BrokerOptions Login(string user) =>
        Options("--ca-file", "ca.crt", "--user", user, "--password-file", $"broker/secrets/{user}.password");

    private Probe Client(BrokerOptions options) => bench.Keep(new Probe(bench.Fleet, options));

    private string Refusal(BrokerOptions options)
    {
        using var client = new Probe(bench.Fleet, options);
        Eventually.True(() => client.Link.Problem is not null || client.Link.Connections > 0);
        Assert.Equal(0, client.Link.Connections);
        return client.Link.Problem!;
    }

    private X509Certificate2 Authority(string name)
    {
        var request = new CertificateRequest($"CN={name}", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var authority = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        bench.Folder.Write($"{name}.crt", authority.ExportCertificatePem());
        return authority;
    }

    private void Issue(X509Certificate2 authority, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) =
            (new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.Create(
            authority, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), Guid.NewGuid().ToByteArray());
        bench.Folder.Write($"{name}.crt", certificate.ExportCertificatePem());
        bench.Folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
    }
}
