using System.Net;
using System.Security.Claims;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using MimoRuntime.Configuration;
using MimoRuntime.Station.Access;

namespace MimoRuntime.Station;

/// <summary>
/// Who may call what. An endpoint that names no role needs a viewer to read, or nobody on a loopback listener, and an engineer to write.
/// </summary>
internal static class AccessRules
{
    // The schemes' names are what the audit trail shows.
    public const string CookieScheme = "web", TokenScheme = "token", LocalScheme = "command line";
    public const string PasswordAttempts = "password attempts";
    public const int AttemptsPerMinute = 10;

    private const string AnyScheme = "any";

    /// <summary>Lets only callers with this role, or a higher one, use the endpoint.</summary>
    public static T Needs<T>(this T endpoint, Role role)
        where T : IEndpointConventionBuilder =>
        endpoint.RequireAuthorization(policy => policy.RequireAssertion(context => Caller.RoleOf(context.User) >= role));

    public static bool ReadsAreOpen(RuntimeSettings settings) => settings.Web is { } web && IPAddress.IsLoopback(web.Listen.Address);

    public static void AddAccessRules(this IServiceCollection services, RuntimeSettings settings)
    {
        services.AddSingleton(provider => new UserStore(settings.DataFolder, provider.GetRequiredService<TimeProvider>()));
        services.AddDataProtection().SetApplicationName("mimo").PersistKeysToFileSystem(KeyFolder(settings));
        services.AddAuthentication(AnyScheme)
            .AddPolicyScheme(AnyScheme, null, options => options.ForwardDefaultSelector = SchemeOf)
            .AddScheme<AuthenticationSchemeOptions, CredentialHandler>(TokenScheme, null)
            .AddScheme<AuthenticationSchemeOptions, CredentialHandler>(LocalScheme, null)
            .AddCookie(CookieScheme, options => ConfigureCookie(options, settings));
        services.AddAuthorizationBuilder().SetFallbackPolicy(new AuthorizationPolicyBuilder()
            .RequireAssertion(context => context.Resource is HttpContext http && RequestGuard.OnlyReads(http.Request)
                ? ReadsAreOpen(settings) || Caller.RoleOf(context.User) is not null
                : Caller.RoleOf(context.User) == Role.Engineer)
            .Build());
        services.AddRateLimiter(options =>
        {
            options.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            options.AddPolicy(PasswordAttempts, context => RateLimitPartition.GetFixedWindowLimiter(
                context.Connection.RemoteIpAddress ?? IPAddress.None,
                _ => new FixedWindowRateLimiterOptions { PermitLimit = AttemptsPerMinute, Window = TimeSpan.FromMinutes(1) }));
        });
    }

    private static string SchemeOf(HttpContext context) =>
        SocketListener.Carries(context) ? LocalScheme : CredentialHandler.HasToken(context.Request) ? TokenScheme : CookieScheme;

    private static DirectoryInfo KeyFolder(RuntimeSettings settings)
    {
        var folder = new DirectoryInfo(Path.Combine(settings.DataFolder, "keys"));
        try
        {
            return OperatingSystem.IsWindows()
                ? folder
                : Directory.CreateDirectory(folder.FullName, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
        catch (IOException)
        {
            // A full disk must not keep the station from starting. The framework makes the folder when it can.
            return folder;
        }
    }

    private static void ConfigureCookie(CookieAuthenticationOptions options, RuntimeSettings settings)
    {
        // Browsers share cookies among the ports of a host, and one PC may run several runtimes.
        options.Cookie.Name = $"mimo-{settings.Web?.Listen.Port}";
        options.Cookie.SameSite = SameSiteMode.Strict;
        options.ExpireTimeSpan = TimeSpan.FromHours(12);
        options.Events.OnRedirectToLogin = context => Answer(context.Response, StatusCodes.Status401Unauthorized);
        options.Events.OnRedirectToAccessDenied = context => Answer(context.Response, StatusCodes.Status403Forbidden);
        options.Events.OnValidatePrincipal = Revalidate;
    }

    private static Task Answer(HttpResponse response, int status)
    {
        response.StatusCode = status;
        return Task.CompletedTask;
    }

    /// <summary>A cookie only names the user. Whether the user still exists, and in which role, is looked up with each request.</summary>
    private static Task Revalidate(CookieValidatePrincipalContext context)
    {
        var user = context.HttpContext.RequestServices.GetRequiredService<UserStore>().Find(context.Principal?.Identity?.Name ?? "");
        if (user is null || user.Stamp != context.Principal?.FindFirstValue(Caller.StampClaim))
        {
            context.RejectPrincipal();
        }
        else
        {
            context.ReplacePrincipal(Caller.From(user, CookieScheme));
        }

        return Task.CompletedTask;
    }
}
