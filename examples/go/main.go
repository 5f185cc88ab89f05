// Calls the service through a client from OpenAPI Generator. docs/clients.md has the command that makes it.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math"
	"os"

	"example/numserve"
)

func main() {
	url := os.Getenv("NUMSERVE_URL")
	if url == "" {
		url = "http://127.0.0.1:3000"
	}
	configuration := numserve.NewConfiguration()
	configuration.Servers = numserve.ServerConfigurations{{URL: url}}
	api := numserve.NewAPIClient(configuration)
	ctx := context.WithValue(context.Background(), numserve.ContextAccessToken, os.Getenv("NUMSERVE_KEY"))

	// var is a keyword, so the generator names the method CallVar.
	x := toArray([]float64{1, 2, 9, 3, 4, math.NaN()}, 2, 3)
	variance, _, err := api.StatsApi.CallVar(ctx).VarRequest(numserve.VarRequest{X: x}).Dim(2).Execute()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("variance", valuesOf(variance.GetResult()))

	keys := toArray([]float64{math.Inf(1), 0, math.Inf(-1)})
	sorted, _, err := api.SortingApi.Sort(ctx).SortRequest(numserve.SortRequest{X: keys}).Execute()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("sorted", valuesOf(sorted.GetResult()))

	singular := toArray([]float64{1, 2, 2, 4}, 2, 2)
	_, _, err = api.LinalgApi.Inv(ctx).InvRequest(numserve.InvRequest{A: singular}).Execute()
	var failure numserve.GenericOpenAPIError
	var problem numserve.Problem
	if !errors.As(err, &failure) || json.Unmarshal(failure.Body(), &problem) != nil {
		log.Fatal(err)
	}
	fmt.Println("error", problem.State, problem.Message)
}
