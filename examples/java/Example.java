// Calls the service through a client from OpenAPI Generator. docs/clients.md has the command that makes it.
import java.net.URI;
import java.util.List;
import numserve.ApiClient;
import numserve.ApiException;
import numserve.api.LinalgApi;
import numserve.api.StatsApi;
import numserve.model.InvRequest;
import numserve.model.NdArray;
import numserve.model.Problem;
import numserve.model.VarRequest;

public class Example {
  public static void main(String[] arguments) throws Exception {
    var url = URI.create(System.getenv().getOrDefault("NUMSERVE_URL", "http://127.0.0.1:3000"));
    var client = new ApiClient().setScheme(url.getScheme()).setHost(url.getHost()).setPort(url.getPort());
    var key = System.getenv("NUMSERVE_KEY");
    if (key != null) client.setRequestInterceptor(request -> request.header("Authorization", "Bearer " + key));

    var x = new NdArray().shape(List.of(2, 3)).data(List.of(1.0, 2.0, 9.0, 3.0, 4.0, Double.NaN));
    var variance = new StatsApi(client).var(new VarRequest().x(x).dim(2));
    System.out.println("variance " + valuesOf(variance.getResult()));

    try {
      var singular = new NdArray().shape(List.of(2, 2)).data(List.of(1.0, 2.0, 2.0, 4.0));
      new LinalgApi(client).inv(new InvRequest().a(singular));
    } catch (ApiException failure) {
      if (failure.getResponseBody() == null) throw failure;
      var problem = client.getObjectMapper().readValue(failure.getResponseBody(), Problem.class);
      System.out.println("error " + problem.getState() + " " + problem.getMessage());
    }
  }

  /** JSON has no NaN or infinity, so a reply has null in their place, and their text in special. */
  static List<Double> valuesOf(NdArray array) {
    var values = array.getData();
    if (array.getSpecial() != null)
      array.getSpecial().forEach((position, text) -> values.set(Integer.parseInt(position), Double.valueOf(text)));
    return values;
  }
}
