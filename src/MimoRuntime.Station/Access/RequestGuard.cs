using System.Net;
using MimoRuntime.Configuration;

namespace MimoRuntime.Station.Access;

/// <summary>Keeps other web sites, open in the same browser, away from the plant.</summary>
internal sealed class RequestGuard(RequestDelegate next, RuntimeSettings settings)
{
    private const string ContentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private readonly HashSet<string> names = new(
        ["localhost", Dns.GetHostName(), .. settings.Web?.Hosts ?? []], StringComparer.OrdinalIgnoreCase);

    public static bool OnlyReads(HttpRequest request) => HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    public Task InvokeAsync(HttpContext context)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (!SocketListener.Carries(context) && !IsOwnHost(context))
        {
            return ApiErrors.Write(
                context, StatusCodes.Status400BadRequest,
                "This station does not go by that host name. List it under \"hosts\" in \"web\".");
        }

        return OnlyReads(context.Request) || IsOwnOrigin(context.Request)
            ? next(context)
            : ApiErrors.Write(context, StatusCodes.Status403Forbidden, "Changes are not taken from other web sites.");
    }

    /// <summary>A site can point its own name at this PC (DNS rebinding), but the Host header then still carries that name.</summary>
    private bool IsOwnHost(HttpContext context) =>
        names.Contains(context.Request.Host.Host)
        || (IPAddress.TryParse(context.Request.Host.Host, out var address)
            && (IPAddress.IsLoopback(address) || address.MapToIPv6().Equals(context.Connection.LocalIpAddress?.MapToIPv6())));

    /// <summary>Browsers say where a write comes from, and pages cannot forge that. Scripts send neither header.</summary>
    private static bool IsOwnOrigin(HttpRequest request)
    {
        var origin = request.Headers.Origin.ToString();
        return request.Headers["Sec-Fetch-Site"].ToString() is "" or "same-origin"
            && (origin.Length == 0 || origin.Split("://") is [_, var host]
                && host.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase));
    }
}
