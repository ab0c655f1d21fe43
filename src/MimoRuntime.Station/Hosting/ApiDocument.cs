using Microsoft.OpenApi;

namespace MimoRuntime.Station;

/// <summary>The OpenAPI document, made from the endpoints themselves.</summary>
internal static class ApiDocument
{
    public static void AddApiDocument(this IServiceCollection services) => services.AddOpenApi(options => options
        .AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo { Title = "MimoRuntime station", Version = "1" };
            document.Components ??= new OpenApiComponents();
            document.AddComponent("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
            document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
            return Task.CompletedTask;
        })
        .AddSchemaTransformer((schema, context, _) =>
        {
            // The generator cannot see through the converter that writes a number which is not finite as null.
            var type = context.JsonTypeInfo.Type;
            if (type == typeof(double) || type == typeof(double?))
            {
                schema.Type = JsonSchemaType.Number | JsonSchemaType.Null;
            }

            return Task.CompletedTask;
        }));

    public static void MapApiDocument(this IEndpointRouteBuilder routes) => routes.MapOpenApi("/api/openapi.json");
}
