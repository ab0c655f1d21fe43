using System.Net;
using System.Net.Sockets;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration.Schema;

/// <summary>The kinds of value that name a place on the network.</summary>
internal static class Addresses
{
    public static Shape<IPEndPoint> Listen { get; } = Values.Scalar("IP address:port", ParseListen, "string");

    public static Shape<IPNetwork> Network { get; } = Values.Scalar("an IP address or a network", ParseNetwork, "string");

    /// <summary>A host and a port. Where <paramref name="usualPort"/> is given, the port may be left out.</summary>
    public static Shape<DnsEndPoint> Remote(int? usualPort) => Values.Scalar("host:port", text => Split(text, usualPort), "string");

    public static DnsEndPoint Split(string text, int? usualPort)
    {
        var colon = text.LastIndexOf(':') is var last && last > text.LastIndexOf(']') ? last : -1;
        var host = (colon < 0 ? text : text[..colon]).Trim();
        var port = colon < 0 ? usualPort : ushort.TryParse(text.AsSpan(colon + 1), out var number) && number > 0 ? number : null;
        var valid = host.All(c => char.IsAsciiDigit(c) || c == '.') || host.Contains(':')
            ? ExactAddress(host) is not null && (host[0] == '[' || !host.Contains(':'))
            : Uri.CheckHostName(host) == UriHostNameType.Dns;
        return valid && port is not null
            ? new DnsEndPoint(host.Trim('[', ']').ToLowerInvariant(), port.Value)
            : throw new BadInputException(
                $"{Spelling.Quote(text)} is not a host and a port. Write it like 192.168.1.20:{usualPort ?? 8080}.");
    }

    private static IPEndPoint ParseListen(string text)
    {
        var place = Split(text, usualPort: null);
        var address = (place.Host == "localhost" ? IPAddress.Loopback : ExactAddress(place.Host))
            ?? throw new BadInputException($"\"{place.Host}\" is a name. Give an IP address of this PC, or 0.0.0.0 for all of them.");
        return new IPEndPoint(address, place.Port);
    }

    private static IPNetwork ParseNetwork(string text)
    {
        var address = ExactAddress(text.Split('/')[0]);
        var whole = address?.AddressFamily == AddressFamily.InterNetwork ? "/32" : "/128";
        return address is not null && IPNetwork.TryParse(text.Contains('/') ? text : text + whole, out var network)
            ? network
            : throw new BadInputException($"{Spelling.Quote(text)} is no IP address or network. Write it like 10.0.0.7 or 10.0.0.0/24.");
    }

    // The system's parser takes 192.168.1 for 192.168.0.1 and 010 for 8, either of which would reach the wrong device.
    private static IPAddress? ExactAddress(string text) =>
        IPAddress.TryParse(text, out var address) && (address.AddressFamily == AddressFamily.InterNetworkV6 || address.ToString() == text)
            ? address
            : null;
}
