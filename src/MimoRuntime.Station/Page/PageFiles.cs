using System.Security.Cryptography;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace MimoRuntime.Station.Page;

/// <summary>Serves the page from the assembly. Its files hold nothing of the plant, so they need no login.</summary>
internal static class PageFiles
{
    private const string Prefix = "page/";

    public static void MapPage(this IEndpointRouteBuilder routes)
    {
        var types = new FileExtensionContentTypeProvider();
        foreach (var resource in typeof(PageFiles).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            var path = resource[Prefix.Length..].Replace('\\', '/');
            var type = $"{(types.TryGetContentType(path, out var known) ? known : "text/plain")}; charset=utf-8";
            var file = new Lazy<(byte[] Bytes, EntityTagHeaderValue Tag)>(() => Load(resource));
            routes.MapGet(path == "index.html" ? "/" : path, context =>
            {
                context.Response.Headers.CacheControl = "no-cache";
                return Results.Bytes(file.Value.Bytes, type, entityTag: file.Value.Tag).ExecuteAsync(context);
            }).AllowAnonymous().ExcludeFromDescription();
        }
    }

    private static (byte[] Bytes, EntityTagHeaderValue Tag) Load(string resource)
    {
        using var stream = typeof(PageFiles).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return (bytes, new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(bytes), 0, 12)}\""));
    }
}
