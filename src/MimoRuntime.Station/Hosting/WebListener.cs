using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Station;

/// <summary>The listener for browsers and scripts.</summary>
internal static class WebListener
{
    /// <summary>Where a browser finds the page.</summary>
    public static Uri AddressOf(WebSettings web)
    {
        var address = web.Listen.Address;
        var host = IPAddress.IsLoopback(address) ? address.ToString()
            : web.Hosts.Count > 0 ? web.Hosts[0]
            : address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any) ? Dns.GetHostName()
            : address.ToString();
        return new UriBuilder(web.Certificate is null ? "http" : "https", host, web.Listen.Port).Uri;
    }

    public static void Add(KestrelServerOptions kestrel, WebSettings web)
    {
        if (web.Certificate is null && !web.AllowInsecure && !IPAddress.IsLoopback(web.Listen.Address))
        {
            throw new BadInputException(
                $"web: {web.Listen} would carry passwords over the network in clear. "
                + "Give a \"certificate\", or set \"allow-insecure: true\".");
        }

        kestrel.Listen(web.Listen, listener =>
        {
            if (web.Certificate is { } file)
            {
                var (certificate, chain) = Load(file, web.CertificateKey);
                listener.UseHttps(https => (https.ServerCertificate, https.ServerCertificateChain) = (certificate, chain));
            }
        });
    }

    private static (X509Certificate2 Certificate, X509Certificate2Collection? Chain) Load(string file, string? keyFile)
    {
        try
        {
            if (!File.ReadAllText(file).Contains("-----BEGIN", StringComparison.Ordinal))
            {
                return (X509CertificateLoader.LoadPkcs12FromFile(file, password: null), null);
            }

            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(file);

            // Windows serves TLS only with a key that has been through PKCS #12.
            using var pair = X509Certificate2.CreateFromPemFile(file, keyFile);
            return (X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), password: null), chain);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{file}: {error.Message} Give a PEM certificate with its \"certificate-key\", or a PKCS #12 file with no password.",
                error);
        }
    }
}
