using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace MimoRuntime.Station.Access;

/// <summary>
/// Authenticates the callers that bring no cookie: scripts by their token, and the command line by the socket that it uses.
/// </summary>
internal sealed class CredentialHandler(
    IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logs, UrlEncoder encoder, UserStore users)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    private const string Bearer = "Bearer ";

    public static bool HasToken(HttpRequest request) =>
        request.Headers.Authorization.ToString().StartsWith(Bearer, StringComparison.OrdinalIgnoreCase);

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var user = Scheme.Name == AccessRules.LocalScheme
            ? new User(
                Uri.UnescapeDataString(Request.Headers[StationClient.UserHeader].FirstOrDefault() ?? "local"), Role.Engineer, false, 0, "")
            : users.CheckToken(Request.Headers.Authorization.ToString()[Bearer.Length..].Trim());
        return Task.FromResult(user is null
            ? AuthenticateResult.Fail("The token is not valid.")
            : AuthenticateResult.Success(new AuthenticationTicket(Caller.From(user, Scheme.Name), Scheme.Name)));
    }
}
