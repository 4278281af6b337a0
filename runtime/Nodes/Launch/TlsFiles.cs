using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EmbeddedObserver.Runtime.Nodes.Launch;

/// <summary>Reads certificates and private keys from PEM files.</summary>
internal static class TlsFiles
{
    public static X509Certificate2Collection Certificates(string path) => NodeSetupException.Guard(path, _ =>
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPem(SmallTextFile.Read(path));
        return certificates.Count > 0 ? certificates : throw new NodeSetupException(
            $"{path}: holds no PEM certificate; convert a DER file with: openssl x509 -inform der -in FILE -out FILE.pem");
    });

    /// <param name="chain">This client's certificate first.</param>
    /// <param name="keyPath">The file with its private key.</param>
    public static SslStreamCertificateContext Identity(X509Certificate2Collection chain, string keyPath) =>
        NodeSetupException.Guard(keyPath, path =>
        {
            // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            using var read = WithKey(chain[0], path);
            return SslStreamCertificateContext.Create(
                X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null), chain, offline: true);
        });

    private static X509Certificate2 WithKey(X509Certificate2 certificate, string path)
    {
        var pem = SmallTextFile.Read(path);
        if (pem.Contains("BEGIN ENCRYPTED PRIVATE KEY", StringComparison.Ordinal)
            || pem.Contains("Proc-Type: 4,ENCRYPTED", StringComparison.Ordinal))
        {
            throw new NodeSetupException(
                $"{path}: the private key is encrypted, and a node cannot ask for its passphrase; "
                + $"make a copy that only the node's user may read with: openssl pkey -in {path} -out plain.key");
        }

        if (!pem.Contains("PRIVATE KEY-----", StringComparison.Ordinal))
        {
            throw new NodeSetupException($"{path}: holds no PEM private key; name the file that does with {NodeFlags.KeyFile}");
        }

        try
        {
            return X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), pem);
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw new NodeSetupException($"{path}: is not the RSA or EC key of the certificate {certificate.Subject}", failure);
        }
    }
}
